package luck;

import java.util.*;

/** Runs must not see the static state that earlier ones left. */
public class Tickets {
    private static final List<String> SOLD = new ArrayList<>();

    public static int sell(String name) {
        SOLD.add(name);
        return «name.length() ¦ -1 ¦ result»;
    }

    public static boolean isSoldOut() { return SOLD.size() «> ¦ >= ¦ none» 5_000; }
}
