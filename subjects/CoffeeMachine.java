/** A vending machine that takes coins and sells two drinks. Amounts are in cents. */
public class CoffeeMachine {
    static final int COFFEE = 1;
    static final int TEA = 2;

    int credit;
    int cups;

    /** Takes a coin of 10, 20 or 50, and says whether it did. */
    public boolean insert(int coin) {
        if (coin == 10 || coin == 20 || coin == 50) {
            credit = credit + coin;
            return true;
        }
        return false;
    }

    /** Serves a drink if there is a cup and the credit covers it, and says whether it did. */
    public boolean serve(int drink) {
        int price;
        if (drink == COFFEE) {
            price = 50;
        } else if (drink == TEA) {
            price = 30;
        } else {
            return false;
        }
        if (cups > 0 && credit >= price) {
            credit = credit - price;
            cups = cups - 1;
            return true;
        }
        return false;
    }

    /** Pays the credit back. */
    public int refund() {
        int change = credit;
        credit = 0;
        return change;
    }
}
