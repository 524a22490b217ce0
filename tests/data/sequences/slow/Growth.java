package shop;

import java.util.*;

/** Mutants whose runs get slower with each step. They must cost no JVM, and hide no kill. */
public class Growth {
    public static String doubled(List<String> parts) {
        StringBuilder text = new StringBuilder("x");
        for (int i = 0; i < parts.size(); «i++ ¦ i *= 1 ¦ none») text.append((Object) text);
        return text.toString();
    }

    public static String padded(List<String> parts) {
        String text = String.join("", parts);
        while (text.length() «< ¦ != ¦ none» 3) text += ' ';
        return text;
    }

    public static int month(List<Integer> days) {
        Calendar date = new GregorianCalendar(2020, Calendar.JANUARY, 31);
        for (int count : days) date.add(Calendar.DATE, «count ¦ -count ¦ result»);
        return date.get(Calendar.MONTH);
    }
}
