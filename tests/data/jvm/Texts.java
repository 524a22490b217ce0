public class Texts {
    static String doubles(long bits) {
        double d = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
        return d + " " + (float) d + " " + Float.intBitsToFloat((int) bits * 0x9E3779B9) + " " + (double) bits;
    }

    static String everydayReals(int seed) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < 6; i++) {
            seed = seed * 1103515245 + 12345;
            double d = (seed >> (seed & 31)) / (double) (1 + (seed >>> 20));
            text.append(d).append(' ').append((float) d).append(' ').append(d * 1e9).append(' ').append((seed >> 16) / 1000.0);
        }
        return text.toString();
    }

    static void powersOfTwoAndTen() {
        for (double d = Double.MIN_VALUE; d < Double.POSITIVE_INFINITY; d *= 2) System.out.println(d + " " + (float) d);
    }

    static void roundNumbers() {
        for (int power = -30; power < 30; power++) {
            for (int digit = 1; digit < 10; digit++) {
                String text = digit + "e" + power;
                System.out.println(Double.parseDouble(text) + " " + Float.parseFloat(text));
            }
        }
    }

    static String formatsIntegers(int a, long b, byte c) {
        return String.format("%d|%5d|%-5d|%05d|%+d|% d|%,d|%,012d|%x|%08X|%o|%%%n", a, a, a, a, a, a, b, b, c, b, a);
    }

    static String formatsReals(double d, float f) {
        return String.format("%f|%.0f|%.1f|%8.2f|%-9.3f|%.20f|%e|%.0e|%.2e|%.2f", d, d, d, d, d, d, d, d, d, f);
    }

    static String formatsFiniteReals(int thousandths) {
        double d = thousandths / 1000.0;
        return String.format("%,.2f|%+.2f|%09.1f|%.2f|%.0f|%012.1e", d, d, d, d / 100, d, d);
    }

    static void formatsOthers(String s, char c, boolean b, double d) {
        System.out.printf("%s|%5s|%-5s|%.2s|%c|%3c|%b|%b|%s%n", s, s, s, s, c, c, b, s, d);
    }

    static String[][] splits(String s, byte limit) {
        s += " a,b;;c  1.5,,";
        return new String[][] {
            s.split(","), s.split(",", limit), s.split(""), s.split("", limit), s.split("\\s+"), s.split("[,;]"),
            s.split("\\."), s.split(" *, *"), s.split("[^a-z]+"), s.split("."), s.split("x*", limit), "".split(",")
        };
    }

    static String patterns(String s) {
        return s.matches("-?\\d+") + " " + s.matches("[a-zA-Z_]\\w*") + " " + s.matches(".*b.?") + " "
            + s.replaceAll("\\s", "") + s.replaceAll("a*", "-") + s.replaceAll("[^0-9-]", "") + s.replace("", "+")
            + (s + "aaa").replace("aa", "b");
    }

    static String parses(byte choice) {
        String[] texts = {
            "", "+", "-0", "+7", "2147483647", "2147483648", "-2147483648", " 1", "1_0", "1.", ".5", ".", "1e", "1e+2f",
            "NaN", "nan", "-Infinity", "inf", "1d", "1dd", "NaNd", "e5", "1e400", "--1", "0.1e-400", "12 ", "TRUE", null
        };
        StringBuilder results = new StringBuilder();
        for (String text : texts) {
            try {
                results.append(choice % 2 == 0 ? "" + Integer.parseInt(text) : "" + Double.parseDouble(text));
            } catch (NumberFormatException | NullPointerException e) {
                results.append(e instanceof NumberFormatException ? '!' : '?');
            }
            results.append(Boolean.parseBoolean(text));
        }
        return results.toString();
    }

    static String surrogates(byte at) {
        String face = "a\uD83D\uDE00b";
        System.out.println(face.substring(at & 3));
        return face.substring(0, at & 3) + face.indexOf(0x1F600) + face.lastIndexOf('b', at);
    }
}
