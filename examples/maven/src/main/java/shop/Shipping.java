package shop;

/** What a parcel costs to send, in cents. */
public final class Shipping {
    private static final int FREE_FROM = 5000;
    private static final int MAX_FEE = 1500;

    private Shipping() {
    }

    /** A large order is sent for nothing, unless it is in a hurry. */
    public static int fee(int orderValue, int grams, boolean express) {
        if (grams <= 0) {
            throw new IllegalArgumentException("a parcel has a weight");
        }
        if (orderValue >= FREE_FROM && !express) {
            return 0;
        }
        int fee = 400 + grams / 1000 * 150;
        if (express) {
            fee = fee * 2;
        }
        return fee > MAX_FEE ? MAX_FEE : fee;
    }

    /** The greatest of the weights, or 0 if there is none. */
    public static int heaviest(int[] weights) {
        int heaviest = 0;
        for (int weight : weights) {
            if (weight > heaviest) {
                heaviest = weight;
            }
        }
        return heaviest;
    }
}
