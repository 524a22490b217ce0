class Classes {
    enum Size { SMALL, LARGE }

    record Range(int low, int high) {
        Range {
            if (low > high) throw new IllegalArgumentException("empty");
        }
    }

    abstract static class Shape<T> {
        abstract int measure(T unit);
    }

    class Square extends Shape<Integer> {
        int side = scale;

        int measure(Integer unit) {
            return side * unit;
        }
    }

    private int scale = 2;

    int use(Shape<Integer> shape, Size size, Object any) {
        if (!(any instanceof Range range)) return new Square().side;
        return switch (size) {
            case SMALL -> range.low();
            case LARGE -> shape.measure(3);
        };
    }

    static int pick(String name, int... values) {
        int last = 0;
        for (int value : values) last = value;
        switch (name) {
            case "first":
                return pick("last", 1, 2);
            default:
                return last;
        }
    }
}
