class Simple {
    static final int LIMIT = 10 * 5;

    static int mult(int a, int b) {
        int i = 0;
        int res = 0;
        while (i < a) {
            res = res + b;
            i++;
        }
        return res;
    }

    static boolean inRange(int a, int b) {
        return a > 0 && (b > 0 || a % 2 == 0) && !(a - (b - 1) > LIMIT);
    }

    static int jumps(int n) {
        int sum = 0;
        outer:
        for (int i = 0; i < n; i++) {
            do {
                if (i == 3) continue outer;
                if (sum > 9) break outer;
                sum += 100 / i;
            } while (sum-- < 0);
        }
        return sum < 0 ? -sum : mult(sum, 2);
    }
}
