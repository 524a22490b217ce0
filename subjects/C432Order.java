/**
 * A 27-channel interrupt controller with the function of the ISCAS-85 circuit c432, one gate a
 * statement, in the order in which signals settle.
 *
 * <p>Each of nine channels has an enable line e, and a request line on each of the buses A, B and
 * C. A bus on which some channel asks drops the channels that do not ask on it, A first.
 */
public class C432Order {
    /** Returns whether each bus is acknowledged, then four bits that name the winning channel. */
    public static boolean[] evaluate(
            boolean e0, boolean a0, boolean b0, boolean c0,
            boolean e1, boolean a1, boolean b1, boolean c1,
            boolean e2, boolean a2, boolean b2, boolean c2,
            boolean e3, boolean a3, boolean b3, boolean c3,
            boolean e4, boolean a4, boolean b4, boolean c4,
            boolean e5, boolean a5, boolean b5, boolean c5,
            boolean e6, boolean a6, boolean b6, boolean c6,
            boolean e7, boolean a7, boolean b7, boolean c7,
            boolean e8, boolean a8, boolean b8, boolean c8) {
        // The request lines are active low.
        boolean requestA0 = !a0;
        boolean requestA1 = !a1;
        boolean requestA2 = !a2;
        boolean requestA3 = !a3;
        boolean requestA4 = !a4;
        boolean requestA5 = !a5;
        boolean requestA6 = !a6;
        boolean requestA7 = !a7;
        boolean requestA8 = !a8;
        boolean requestB0 = !b0;
        boolean requestB1 = !b1;
        boolean requestB2 = !b2;
        boolean requestB3 = !b3;
        boolean requestB4 = !b4;
        boolean requestB5 = !b5;
        boolean requestB6 = !b6;
        boolean requestB7 = !b7;
        boolean requestB8 = !b8;
        boolean requestC0 = !c0;
        boolean requestC1 = !c1;
        boolean requestC2 = !c2;
        boolean requestC3 = !c3;
        boolean requestC4 = !c4;
        boolean requestC5 = !c5;
        boolean requestC6 = !c6;
        boolean requestC7 = !c7;
        boolean requestC8 = !c8;

        // Bus A: the enabled channels that ask.
        boolean asksA0 = e0 && requestA0;
        boolean asksA1 = e1 && requestA1;
        boolean asksA2 = e2 && requestA2;
        boolean asksA3 = e3 && requestA3;
        boolean asksA4 = e4 && requestA4;
        boolean asksA5 = e5 && requestA5;
        boolean asksA6 = e6 && requestA6;
        boolean asksA7 = e7 && requestA7;
        boolean asksA8 = e8 && requestA8;
        boolean busALow = asksA0 || asksA1 || asksA2;
        boolean busAMiddle = asksA3 || asksA4 || asksA5;
        boolean busAHigh = asksA6 || asksA7 || asksA8;
        boolean busA = busALow || busAMiddle || busAHigh;
        boolean idleA = !busA;

        // Bus B: the same, among the channels that bus A leaves in the race.
        boolean passesA0 = idleA || requestA0;
        boolean passesA1 = idleA || requestA1;
        boolean passesA2 = idleA || requestA2;
        boolean passesA3 = idleA || requestA3;
        boolean passesA4 = idleA || requestA4;
        boolean passesA5 = idleA || requestA5;
        boolean passesA6 = idleA || requestA6;
        boolean passesA7 = idleA || requestA7;
        boolean passesA8 = idleA || requestA8;
        boolean afterA0 = e0 && passesA0;
        boolean afterA1 = e1 && passesA1;
        boolean afterA2 = e2 && passesA2;
        boolean afterA3 = e3 && passesA3;
        boolean afterA4 = e4 && passesA4;
        boolean afterA5 = e5 && passesA5;
        boolean afterA6 = e6 && passesA6;
        boolean afterA7 = e7 && passesA7;
        boolean afterA8 = e8 && passesA8;
        boolean asksB0 = afterA0 && requestB0;
        boolean asksB1 = afterA1 && requestB1;
        boolean asksB2 = afterA2 && requestB2;
        boolean asksB3 = afterA3 && requestB3;
        boolean asksB4 = afterA4 && requestB4;
        boolean asksB5 = afterA5 && requestB5;
        boolean asksB6 = afterA6 && requestB6;
        boolean asksB7 = afterA7 && requestB7;
        boolean asksB8 = afterA8 && requestB8;
        boolean busBLow = asksB0 || asksB1 || asksB2;
        boolean busBMiddle = asksB3 || asksB4 || asksB5;
        boolean busBHigh = asksB6 || asksB7 || asksB8;
        boolean busB = busBLow || busBMiddle || busBHigh;
        boolean idleB = !busB;

        // Bus C: the same, among the channels that both leave.
        boolean passesB0 = idleB || requestB0;
        boolean passesB1 = idleB || requestB1;
        boolean passesB2 = idleB || requestB2;
        boolean passesB3 = idleB || requestB3;
        boolean passesB4 = idleB || requestB4;
        boolean passesB5 = idleB || requestB5;
        boolean passesB6 = idleB || requestB6;
        boolean passesB7 = idleB || requestB7;
        boolean passesB8 = idleB || requestB8;
        boolean afterB0 = afterA0 && passesB0;
        boolean afterB1 = afterA1 && passesB1;
        boolean afterB2 = afterA2 && passesB2;
        boolean afterB3 = afterA3 && passesB3;
        boolean afterB4 = afterA4 && passesB4;
        boolean afterB5 = afterA5 && passesB5;
        boolean afterB6 = afterA6 && passesB6;
        boolean afterB7 = afterA7 && passesB7;
        boolean afterB8 = afterA8 && passesB8;
        boolean asksC0 = afterB0 && requestC0;
        boolean asksC1 = afterB1 && requestC1;
        boolean asksC2 = afterB2 && requestC2;
        boolean asksC3 = afterB3 && requestC3;
        boolean asksC4 = afterB4 && requestC4;
        boolean asksC5 = afterB5 && requestC5;
        boolean asksC6 = afterB6 && requestC6;
        boolean asksC7 = afterB7 && requestC7;
        boolean asksC8 = afterB8 && requestC8;
        boolean busCLow = asksC0 || asksC1 || asksC2;
        boolean busCMiddle = asksC3 || asksC4 || asksC5;
        boolean busCHigh = asksC6 || asksC7 || asksC8;
        boolean busC = busCLow || busCMiddle || busCHigh;
        boolean idleC = !busC;

        // The channels that are left.
        boolean passesC0 = idleC || requestC0;
        boolean passesC1 = idleC || requestC1;
        boolean passesC2 = idleC || requestC2;
        boolean passesC3 = idleC || requestC3;
        boolean passesC4 = idleC || requestC4;
        boolean passesC5 = idleC || requestC5;
        boolean passesC6 = idleC || requestC6;
        boolean passesC7 = idleC || requestC7;
        boolean passesC8 = idleC || requestC8;
        boolean wins0 = afterB0 && passesC0;
        boolean wins1 = afterB1 && passesC1;
        boolean wins2 = afterB2 && passesC2;
        boolean wins3 = afterB3 && passesC3;
        boolean wins4 = afterB4 && passesC4;
        boolean wins5 = afterB5 && passesC5;
        boolean wins6 = afterB6 && passesC6;
        boolean wins7 = afterB7 && passesC7;
        boolean wins8 = afterB8 && passesC8;

        // The priority encoder. Like c432's, its lowest bit lets channel 7 through past channel 4.
        boolean wins1or2 = wins1 || wins2;
        boolean wins3or4 = wins3 || wins4;
        boolean wins5or6 = wins5 || wins6;
        boolean wins7or8 = wins7 || wins8;
        boolean code2 = wins1or2 || wins3or4;
        boolean wins5to8 = wins5or6 || wins7or8;
        boolean wins1to8 = code2 || wins5to8;
        boolean loses0 = !wins0;
        boolean code3 = wins1to8 && loses0;
        boolean loses3or4 = !wins3or4;
        boolean first5or6 = wins5or6 && loses3or4;
        boolean code1 = wins1or2 || first5or6;
        boolean loses4 = !wins4;
        boolean first5 = wins5 && loses4;
        boolean loses6 = !wins6;
        boolean first7 = wins7 && loses6;
        boolean oddFrom3 = wins3 || first5 || first7;
        boolean loses2 = !wins2;
        boolean oddFrom2 = oddFrom3 && loses2;
        boolean code0 = wins1 || oddFrom2;

        return new boolean[] {busA, busB, busC, code3, code2, code1, code0};
    }
}
