package eqmut.runner.bytecode;

import java.io.ByteArrayInputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassModel;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.Instruction;
import java.lang.classfile.Label;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodTransform;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.classfile.instruction.BranchInstruction;
import java.lang.classfile.instruction.ConstantInstruction;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.IncrementInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LabelTarget;
import java.lang.classfile.instruction.LineNumber;
import java.lang.classfile.instruction.LoadInstruction;
import java.lang.classfile.instruction.LookupSwitchInstruction;
import java.lang.classfile.instruction.NewObjectInstruction;
import java.lang.classfile.instruction.StackInstruction;
import java.lang.classfile.instruction.StoreInstruction;
import java.lang.classfile.instruction.TableSwitchInstruction;
import java.lang.classfile.instruction.TypeCheckInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDesc;
import java.lang.constant.DirectMethodHandleDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Rewrites class files with the class-file API of JDK 24 and later. */
final class Bytecode {
    private static final Map<Integer, Opcode> OPCODES =
            Arrays.stream(Opcode.values()).collect(Collectors.toMap(Opcode::bytecode, opcode -> opcode));

    private Bytecode() {
    }

    /** The API computes the frames anew, for which it reads the superclasses from {@code classFiles}. */
    static byte[] transform(
            byte[] bytes, Function<String, byte[]> classFiles, Function<MemberName, CodeVisitor> visitors) {
        ClassHierarchyResolver given = ClassHierarchyResolver.ofResourceParsing((ClassDesc type) -> {
            byte[] found = classFiles.apply(internalName(type));
            return found == null ? null : new ByteArrayInputStream(found);
        });
        ClassHierarchyResolver resolver = ClassHierarchyResolver.defaultResolver().orElse(given).cached();
        ClassFile files = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(resolver));
        ClassModel model = files.parse(bytes);
        String owner = model.thisClass().asInternalName();
        return files.transformClass(model, (builder, element) -> {
            if (element instanceof MethodModel method && method.code().isPresent()) {
                String name = method.methodName().stringValue();
                MemberName member = new MemberName(owner, name, method.methodType().stringValue());
                builder.transformMethod(method, MethodTransform.transformingCode(
                        CodeTransform.ofStateful(() -> new Adapter(visitors.apply(member)))));
            } else {
                builder.with(element);
            }
        });
    }

    private static String internalName(ClassDesc type) {
        String descriptor = type.descriptorString();
        return type.isClassOrInterface() ? descriptor.substring(1, descriptor.length() - 1) : descriptor;
    }

    private static MemberName name(MemberRefEntry member) {
        return new MemberName(
                member.owner().asInternalName(), member.name().stringValue(), member.type().stringValue());
    }

    private static final class Adapter implements CodeTransform, CodeVisitor.Output {
        private final CodeVisitor visitor;
        private final Set<Label> passed = new HashSet<>();
        private CodeBuilder out;

        Adapter(CodeVisitor visitor) {
            this.visitor = visitor;
        }

        @Override
        public void push(Object constant) {
            out.loadConstant((ConstantDesc) constant);
        }

        @Override
        public void instruction(int opcode) {
            if (opcode == CodeVisitor.ACONST_NULL) {
                out.aconst_null();
            } else {
                out.with(StackInstruction.of(OPCODES.get(opcode)));
            }
        }

        @Override
        public void cast(String type) {
            out.checkcast(ClassDesc.ofInternalName(type));
        }

        @Override
        public void call(CodeVisitor.Call call) {
            MemberName method = call.method();
            ClassDesc owner = method.owner().startsWith("[")
                    ? ClassDesc.ofDescriptor(method.owner()) : ClassDesc.ofInternalName(method.owner());
            MethodTypeDesc type = MethodTypeDesc.ofDescriptor(method.descriptor());
            out.invoke(OPCODES.get(call.opcode()), owner, method.name(), type, call.isInterface());
        }

        @Override
        public void accept(CodeBuilder builder, CodeElement element) {
            out = builder;
            switch (element) {
                case LineNumber line -> visitor.line(line.line());
                case LabelTarget target -> passed.add(target.label());
                case Instruction instruction -> {
                    rewrite(instruction);
                    return;
                }
                default -> { }
            }
            builder.with(element);
        }

        private void rewrite(Instruction instruction) {
            int opcode = switch (instruction) {
                case LoadInstruction load when load.typeKind() == TypeKind.REFERENCE -> CodeVisitor.ALOAD;
                case StoreInstruction store when store.typeKind() == TypeKind.REFERENCE -> CodeVisitor.ASTORE;
                // Whether a constant takes the wide form depends on the rest of the class.
                case ConstantInstruction.LoadConstantInstruction load -> Opcode.LDC.bytecode();
                default -> instruction.opcode().bytecode();
            };
            if (!visitor.instruction(opcode, this)) {
                return;
            }
            if (instruction instanceof FieldInstruction field) {
                visitor.field(opcode, name(field.field()), () -> out.with(field), this);
            } else if (instruction instanceof InvokeInstruction call) {
                visitor.call(new CodeVisitor.Call(opcode, name(call.method()), call.isInterface()), this);
            } else {
                reportOperands(opcode, instruction);
                out.with(instruction);
            }
        }

        private void reportOperands(int opcode, Instruction instruction) {
            switch (instruction) {
                case LoadInstruction load -> visitor.operand(load.slot());
                case StoreInstruction store -> visitor.operand(store.slot());
                case IncrementInstruction add -> visitor.operand(add.slot() << 16 | add.constant() & 0xFFFF);
                case NewObjectInstruction made -> visitor.type(opcode, made.className().asInternalName());
                case TypeCheckInstruction check -> visitor.type(opcode, check.type().asInternalName());
                case ConstantInstruction constant -> reportConstant(opcode, constant.constantValue());
                case TableSwitchInstruction table -> table.cases().forEach(one -> visitor.constant(one.caseValue()));
                case LookupSwitchInstruction table -> table.cases().forEach(one -> visitor.constant(one.caseValue()));
                case BranchInstruction jump when passed.contains(jump.target()) -> visitor.backwardJump(this);
                case InvokeDynamicInstruction dynamic -> dynamic.bootstrapArgs().forEach(this::reportHandle);
                default -> { }
            }
        }

        private void reportConstant(int opcode, ConstantDesc value) {
            if (value instanceof ClassDesc type) {
                visitor.type(opcode, internalName(type));
            } else if (value instanceof Number || value instanceof String) {
                visitor.constant(value);
            }
        }

        private void reportHandle(ConstantDesc argument) {
            if (argument instanceof DirectMethodHandleDesc handle && handle.lookupDescriptor().startsWith("(")) {
                String owner = internalName(handle.owner());
                visitor.handle(new MemberName(owner, handle.methodName(), handle.lookupDescriptor()), this);
            }
        }
    }
}
