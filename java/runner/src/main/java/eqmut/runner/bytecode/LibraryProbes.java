package eqmut.runner.bytecode;

import eqmut.runner.probe.Outside;

/** Notes when a jar's code exits, leaves the process, or reads the clock or chance. */
final class LibraryProbes implements CodeVisitor {
    @Override
    public void line(int number) {}

    @Override
    public boolean instruction(int opcode, Output out) {
        return true;
    }

    @Override
    public void operand(int value) {}

    @Override
    public void constant(Object value) {}

    @Override
    public void type(int opcode, String name) {}

    @Override
    public void backwardJump(Output out) {}

    @Override
    public void field(int opcode, MemberName field, Runnable access, Output out) {
        access.run();
    }

    @Override
    public void call(Call call, Output out) {
        MemberName method = call.method();
        if (Outside.exits(method.owner(), method.name())) {
            Calls.probe(out, "exits", "()V");
        } else if (Outside.isReachedBy(method.owner(), method.name(), method.descriptor())) {
            Calls.probe(out, "libraryLeaves", "()V");
        }
        // A library outlives a run, so its hashes must stay as they are, and its threads really wait.
        if (method.name().contains("ash") || method.name().equals("sleep")) {
            out.call(call);
        } else {
            Calls.write(call, out);
        }
    }

    @Override
    public void handle(MemberName method, Output out) {}
}
