class Order {
    int total;

    int bump() {
        return ++total;
    }

    int operands(int i) {
        return i + i++ * (total + bump());
    }

    void stores(int[] v, Object[] objects, int i, byte b) {
        v[i] = i = v[0];
        v[i++] += bump();
        objects[i] = b;
        b >>>= 1L;
    }

    boolean guarded(String s, Order other, Integer boxed) {
        return s != null && s.charAt(other.bump()) == boxed;
    }

    String text(char c, short n, Object o) {
        return "c" + 1 + c + n + o;
    }
}
