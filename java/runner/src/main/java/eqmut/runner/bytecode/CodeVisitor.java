package eqmut.runner.bytecode;

/**
 * Is told of a method's instructions in order, and may add to them. Opcodes are those of the JVM
 * specification, with the short and wide forms of loads and stores given as the plain one.
 */
interface CodeVisitor {
    int ACONST_NULL = 1;
    int ALOAD = 25;
    int ASTORE = 58;
    int POP = 87;
    int POP2 = 88;
    int DUP = 89;
    int DUP_X2 = 91;
    int DUP2 = 92;
    int DUP2_X1 = 93;
    int LCMP = 148;
    int FCMPL = 149;
    int FCMPG = 150;
    int DCMPL = 151;
    int DCMPG = 152;
    int IFEQ = 153;
    int IFLE = 158;
    int IF_ICMPLE = 164;
    int IF_ACMPNE = 166;
    int RETURN = 177;
    int GETSTATIC = 178;
    int PUTSTATIC = 179;
    int GETFIELD = 180;
    int PUTFIELD = 181;
    int INVOKESPECIAL = 183;
    int INVOKESTATIC = 184;
    int NEW = 187;
    int NEWARRAY = 188;
    int ANEWARRAY = 189;
    int CHECKCAST = 192;
    int INSTANCEOF = 193;
    int MONITOREXIT = 195;
    int IFNULL = 198;
    int IFNONNULL = 199;

    /** Where added instructions go. */
    interface Output {
        /** An {@code Integer} or a {@code String}. */
        void push(Object constant);

        /** An instruction that has no operand. */
        void instruction(int opcode);

        void cast(String type);

        void call(Call call);
    }

    /** A call of a method. */
    record Call(int opcode, MemberName method, boolean isInterface) {}

    void line(int number);

    /** Comes before each instruction. Gives false to drop one that has no operand. */
    boolean instruction(int opcode, Output out);

    /** A local's number, or another operand that only matters for telling methods apart. */
    void operand(int value);

    void constant(Object value);

    void type(int opcode, String name);

    void backwardJump(Output out);

    /** Must run {@code access}, which writes the instruction. */
    void field(int opcode, MemberName field, Runnable access, Output out);

    /** Must write the call, or what takes its place. */
    void call(Call call, Output out);

    /** The target of a lambda or a method reference. */
    void handle(MemberName method, Output out);
}
