package bank.model;

/** A package, private state, constructors that refuse values, and static state. */
public class Account {
    private static int opened;
    private static final int[] FEES = new int[2];

    private final String owner;
    private long balance;
    boolean frozen;

    public Account(String owner, long balance) {
        if (balance < 100) {
            throw new IllegalArgumentException();
        }
        this.owner = owner;
        this.balance = balance;
        opened++;
    }

    public void withdraw(int amount) throws Refused {
        if (frozen) {
            throw new Refused();
        }
        balance -= amount;
        FEES[1]++;
    }

    public String label() {
        return owner + balance;
    }

    static class Refused extends Exception {}
}
