public class Control {
    static int trace;

    static int finallyOverridesReturn(int a) {
        try {
            if (a > 0) return a;
            return 10 / a;
        } finally {
            trace++;
            if (a == 2) return -2;
        }
    }

    static int returnedLocalIsSavedBeforeFinally(int a) {
        try {
            try {
                return a;
            } finally {
                a += twice(a + 1);
                trace = a;
            }
        } finally {
            trace += twice(a) + twice(7);
        }
    }

    static int abandonedReturn(int a) {
        try {
            return a * 3;
        } finally {
            out:
            try {
                if (a > 1) return a * 5;
            } finally {
                if (a > 2) break out;
            }
        }
    }

    static int jumpsThroughFinally(byte n) {
        int sum = 0;
        rows:
        for (int i = 0; i < n; i++) {
            try {
                for (int j = 0; ; j++) {
                    try {
                        if (j == 2) continue rows;
                        if (i == 3) break rows;
                        sum += 100 / (i - j + 1);
                    } finally {
                        sum = sum * 3 + 1;
                    }
                }
            } catch (ArithmeticException e) {
                sum--;
            } finally {
                sum ^= i;
            }
        }
        return sum;
    }

    static String exceptionFromCatchRunsFinally(int a, int[] v) {
        String log = "";
        try {
            try {
                log += v[a];
            } catch (NullPointerException | ArrayIndexOutOfBoundsException e) {
                log += 1 / a;
            } finally {
                log += "f";
            }
        } catch (ArithmeticException e) {
            log += e.getMessage();
        }
        return log;
    }

    static int switches(int a, String s, char c) {
        int r = 0;
        switch (a) {
            case Integer.MIN_VALUE: r = 9;
            default: r++;
            case 3: r *= 2; break;
            case 4:
        }
        switch (s) {
            case "Aa": r += 10;
            case "BB": r += 20; break;
            case "": return -r;
        }
        return r + switch (c) {
            case 'a', 'b' -> 1;
            case 'z' -> { if (a > 0) yield 5; yield 6; }
            default -> c;
        };
    }

    static int orderOfEvaluation(int i, int[] v) {
        v[i++] = v[i] += i++ + ++i;
        v[i = 0] += i = 5;
        return i + (i = 2) * i-- - i;
    }

    static long narrowing(byte b, short s, char c, long l, double d) {
        b >>>= 1;
        s *= 1000;
        c -= 200;
        b += d;
        return b + s + c + (int) l + (l << b) + (s >>> l) + (char) d + (long) (float) l + (byte) (float) d;
    }

    static float singlePrecision(float a, float b, long l) {
        return -(a * b + l) / 3 % 7;
    }

    static int unordered(double a, double b) {
        return (a < b ? 1 : 0) + (!(a >= b) ? 2 : 0) + (a != b ? 4 : 0) + (a == b ^ a <= b ? 8 : 0);
    }

    static long ackermann(byte m, byte n) {
        return ack(m & 1, n & 7);
    }

    static int[][] ragged(byte rows, byte columns) {
        int[][][] cube = new int[rows % 4][columns % 4][];
        int[][] grid = new int[cube.length][2];
        for (int[] row : grid) row[1] = cube[0].length;
        return grid;
    }

    private static long ack(long m, long n) {
        return m == 0 ? n + 1 : n == 0 ? ack(m - 1, 1) : ack(m - 1, ack(m, n - 1));
    }

    private static int twice(int a) {
        return a + a;
    }
}
