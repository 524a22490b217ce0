package shop;

public class Till {
    int sales;

    public static int larger(int a, int b) {
        if (a > b) {
            return a;
        }
        return b;
    }

    public static boolean isRefused(int count, int price) {
        return count <= 0 || price <= 0;
    }

    public static int clamp(int amount) {
        return amount < 0 ? 0 : amount > 99 ? 99 : amount;
    }

    public void sell(int count) {
        int unused = count + 1;
        sales += count;
    }
}
