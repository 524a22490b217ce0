package shop;

import java.io.*;
import java.util.*;
import java.util.regex.*;

public class Texts {
    private static final Pattern CODE = Pattern.compile("(EU|US)-(\\d{3})");

    public static List<String> longWords(List<String> words) {
        return words.stream().filter(w -> w.length() «> ¦ >= ¦ result» 12).toList();
    }

    public static String owner(String name) {
        return Optional.ofNullable(name).orElseThrow(() -> new IllegalStateException(«"no owner" ¦ "" ¦ message»));
    }

    public static int number(String code) {
        Matcher m = CODE.matcher(code);
        return m.matches() ? Integer.parseInt(m.group(2)) «+ ¦ - ¦ result» 1 : -1;
    }

    public static void quote(String text, Appendable out) throws IOException {
        for (char c : text.toCharArray()) {
            if (c «== ¦ != ¦ state» '"') out.append('"');
            out.append(c);
        }
    }

    public static int lines(Reader in) throws IOException {
        return (int) new BufferedReader(in).lines().filter(line -> «!line.startsWith("#") ¦ true ¦ result»).count();
    }

    public static void greet() {
        String answer = new Scanner(System.in).nextLine();
        if (answer.equals("yes") && new Scanner(System.in).nextInt() «> ¦ >= ¦ output» 40) System.out.println("Welcome");
    }
}
