/**
 * The altitude-separation logic of TCAS, an aircraft collision avoidance system, as in the
 * Siemens test suite. Altitudes and separations are in feet, and rates in feet a minute.
 */
public class Tcas {
    private static final int NO_ADVICE = 0;
    private static final int CLIMB = 1;
    private static final int DESCEND = 2;

    private static final int MAX_RATE = 600;
    private static final int ENABLING_SEPARATION = 600;
    private static final int MIN_SEPARATION = 300;
    private static final int CLIMB_BIAS = 100;

    private static final int NO_INTENT = 0;
    private static final int EQUIPPED = 1;

    /**
     * Advises the pilot to climb, to descend, or neither.
     *
     * @param separation the vertical distance to the other aircraft
     * @param confident not 0 if the tracking can be trusted
     * @param reportsValid not 0 if two of the last three reports were valid
     * @param ownAltitude this aircraft's altitude
     * @param ownRate how fast this aircraft's altitude changes
     * @param otherAltitude the other aircraft's altitude
     * @param layer the altitude layer, 0 to 3
     * @param up the separation that a climb would give
     * @param down the separation that a descent would give
     * @param otherIntent 0 if the other aircraft has announced no manoeuvre
     * @param otherCapability 1 if the other aircraft has TCAS
     * @param climbInhibit not 0 if climbing is inhibited
     */
    public static int advice(int separation, int confident, int reportsValid, int ownAltitude,
            int ownRate, int otherAltitude, int layer, int up, int down, int otherIntent,
            int otherCapability, int climbInhibit) {
        int[] thresholds = thresholds();
        boolean enabled = confident != 0 && ownRate <= MAX_RATE && separation > ENABLING_SEPARATION;
        boolean equipped = otherCapability == EQUIPPED;
        boolean intentUnknown = reportsValid != 0 && otherIntent == NO_INTENT;

        int advice = NO_ADVICE;
        if (enabled && (equipped && intentUnknown || !equipped)) {
            int threshold = thresholds[layer];
            boolean below = ownAltitude < otherAltitude;
            boolean above = otherAltitude < ownAltitude;
            boolean inhibited = climbInhibit != 0;
            boolean needUp =
                    climbIsSafe(below, above, inhibited, separation, threshold, up, down) && below;
            boolean needDown =
                    descentIsSafe(below, above, inhibited, separation, threshold, up, down) && above;
            if (needUp && needDown) {
                advice = NO_ADVICE;
            } else if (needUp) {
                advice = CLIMB;
            } else if (needDown) {
                advice = DESCEND;
            } else {
                advice = NO_ADVICE;
            }
        }
        return advice;
    }

    /** The separation that counts as enough, for each altitude layer. */
    private static int[] thresholds() {
        int[] table = new int[4];
        table[0] = 400;
        table[1] = 500;
        table[2] = 640;
        table[3] = 740;
        return table;
    }

    private static int biasedClimb(boolean inhibited, int up) {
        return inhibited ? up + CLIMB_BIAS : up;
    }

    private static boolean climbIsSafe(boolean below, boolean above, boolean inhibited,
            int separation, int threshold, int up, int down) {
        boolean climbPreferred = biasedClimb(inhibited, up) > down;
        boolean safe;
        if (climbPreferred) {
            safe = !below || below && !(down >= threshold);
        } else {
            safe = above && separation >= MIN_SEPARATION && up >= threshold;
        }
        return safe;
    }

    private static boolean descentIsSafe(boolean below, boolean above, boolean inhibited,
            int separation, int threshold, int up, int down) {
        boolean climbPreferred = biasedClimb(inhibited, up) > down;
        boolean safe;
        if (climbPreferred) {
            safe = below && separation >= MIN_SEPARATION && down >= threshold;
        } else {
            safe = !above || above && up >= threshold;
        }
        return safe;
    }
}
