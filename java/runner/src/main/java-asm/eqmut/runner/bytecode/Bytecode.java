package eqmut.runner.bytecode;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import jdk.internal.org.objectweb.asm.ClassReader;
import jdk.internal.org.objectweb.asm.ClassVisitor;
import jdk.internal.org.objectweb.asm.ClassWriter;
import jdk.internal.org.objectweb.asm.Handle;
import jdk.internal.org.objectweb.asm.Label;
import jdk.internal.org.objectweb.asm.MethodVisitor;
import jdk.internal.org.objectweb.asm.Opcodes;
import jdk.internal.org.objectweb.asm.Type;

/** Rewrites class files with the copy of ASM that JDKs 17 to 23 contain. */
final class Bytecode {
    private Bytecode() {}

    /** ASM keeps the frames as they are, so it has no need of other classes. */
    static byte[] transform(
            byte[] bytes, Function<String, byte[]> classFiles, Function<MemberName, CodeVisitor> visitors) {
        ClassReader reader = new ClassReader(bytes);
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        reader.accept(
                new ClassVisitor(Opcodes.ASM8, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String generic, String[] all) {
                        MethodVisitor next = super.visitMethod(access, name, descriptor, generic, all);
                        if ((access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) != 0) {
                            return next;
                        }
                        return new Adapter(
                                next, visitors.apply(new MemberName(reader.getClassName(), name, descriptor)));
                    }
                },
                0);
        return writer.toByteArray();
    }

    private static final class Adapter extends MethodVisitor implements CodeVisitor.Output {
        private final CodeVisitor visitor;
        private final Set<Label> passed = new HashSet<>();

        Adapter(MethodVisitor next, CodeVisitor visitor) {
            super(Opcodes.ASM8, next);
            this.visitor = visitor;
        }

        @Override
        public void push(Object constant) {
            mv.visitLdcInsn(constant);
        }

        @Override
        public void instruction(int opcode) {
            mv.visitInsn(opcode);
        }

        @Override
        public void cast(String type) {
            mv.visitTypeInsn(Opcodes.CHECKCAST, type);
        }

        @Override
        public void call(CodeVisitor.Call call) {
            MemberName method = call.method();
            mv.visitMethodInsn(call.opcode(), method.owner(), method.name(), method.descriptor(), call.isInterface());
        }

        @Override
        public void visitLabel(Label label) {
            passed.add(label);
            super.visitLabel(label);
        }

        @Override
        public void visitLineNumber(int line, Label start) {
            visitor.line(line);
            super.visitLineNumber(line, start);
        }

        @Override
        public void visitInsn(int opcode) {
            if (opcode >= Opcodes.ICONST_M1 && opcode <= Opcodes.ICONST_5) {
                visitor.constant(opcode - Opcodes.ICONST_0);
            }
            if (visitor.instruction(opcode, this)) {
                super.visitInsn(opcode);
            }
        }

        @Override
        public void visitIntInsn(int opcode, int operand) {
            visitor.instruction(opcode, this);
            if (opcode != Opcodes.NEWARRAY) {
                visitor.constant(operand);
            }
            super.visitIntInsn(opcode, operand);
        }

        @Override
        public void visitVarInsn(int opcode, int local) {
            visitor.instruction(opcode, this);
            visitor.operand(local);
            super.visitVarInsn(opcode, local);
        }

        @Override
        public void visitIincInsn(int local, int increment) {
            visitor.instruction(Opcodes.IINC, this);
            visitor.operand(local << 16 | increment & 0xFFFF);
            super.visitIincInsn(local, increment);
        }

        @Override
        public void visitTypeInsn(int opcode, String type) {
            visitor.instruction(opcode, this);
            visitor.type(opcode, type);
            super.visitTypeInsn(opcode, type);
        }

        @Override
        public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
            visitor.instruction(Opcodes.MULTIANEWARRAY, this);
            super.visitMultiANewArrayInsn(descriptor, dimensions);
        }

        @Override
        public void visitLdcInsn(Object value) {
            visitor.instruction(Opcodes.LDC, this);
            if (value instanceof Type type && type.getSort() != Type.METHOD) {
                visitor.type(Opcodes.LDC, type.getInternalName());
            } else if (value instanceof Number || value instanceof String) {
                visitor.constant(value);
            }
            super.visitLdcInsn(value);
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            visitor.instruction(opcode, this);
            Runnable access = () -> mv.visitFieldInsn(opcode, owner, name, descriptor);
            visitor.field(opcode, new MemberName(owner, name, descriptor), access, this);
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
            visitor.instruction(opcode, this);
            visitor.call(new CodeVisitor.Call(opcode, new MemberName(owner, name, descriptor), isInterface), this);
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            visitor.instruction(Opcodes.INVOKEDYNAMIC, this);
            for (Object argument : arguments) {
                if (argument instanceof Handle handle && handle.getTag() >= Opcodes.H_INVOKEVIRTUAL) {
                    visitor.handle(new MemberName(handle.getOwner(), handle.getName(), handle.getDesc()), this);
                }
            }
            super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
        }

        @Override
        public void visitJumpInsn(int opcode, Label target) {
            visitor.instruction(opcode, this);
            if (passed.contains(target)) {
                visitor.backwardJump(this);
            }
            super.visitJumpInsn(opcode, target);
        }

        @Override
        public void visitTableSwitchInsn(int least, int greatest, Label otherwise, Label... targets) {
            visitor.instruction(Opcodes.TABLESWITCH, this);
            for (int at = 0; at < targets.length; at++) {
                if (targets[at] != otherwise) {
                    visitor.constant(least + at);
                }
            }
            super.visitTableSwitchInsn(least, greatest, otherwise, targets);
        }

        @Override
        public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] targets) {
            visitor.instruction(Opcodes.LOOKUPSWITCH, this);
            for (int key : keys) {
                visitor.constant(key);
            }
            super.visitLookupSwitchInsn(otherwise, keys, targets);
        }
    }
}
