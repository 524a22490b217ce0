/** Where a name means a local or a pattern variable, and where the field that it hides (JLS 6.3). */
public class Scopes {
    String s = "field";
    int x = 5;

    String afterWhile(Object o) { while (!(o instanceof String s)) o = "looped"; return s; }

    String afterDo(Object o) { do o = o == null ? 1 : "looped"; while (!(o instanceof String s)); return s; }

    String afterFor(Object o) { for (; !(o instanceof String s); o = "looped") for (;;) break; return s; }

    String afterBreak(Object o) { while (!(o instanceof String s)) break; return s; }

    String afterLabel(Object o) { test: if (!(o instanceof String s)) return "none"; return s; }

    String afterEndlessLoop(Object o) {
        if (!(o instanceof String s)) while (1 < 2) if (x++ > 0) return "none"; else x = 1;
        return s;
    }

    String afterSwitch(Object o) {
        if (!(o instanceof String s)) switch (x) { case 1: return "one"; default: return "none"; }
        return s;
    }

    String afterBranchThatCompletes(Object o) {
        if (!(o instanceof String s)) out: { if (x > 0) break out; return "none"; }
        return s;
    }

    int declaredInEarlierCase(int k) {
        switch (k) { case 0: int x = 1; break; default: x = 3; k += x; }
        return k + x;
    }

    int inItsOwnInitialiser() { int x = (x = 2) + 1; return x + this.x; }
}
