package eqmut.runner.bytecode;

import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;

/** A method or a field as a class file names it, with slashes in the owner. */
public record MemberName(String owner, String name, String descriptor) {
    public static MemberName of(Executable member) {
        Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
        return new MemberName(
                member.getDeclaringClass().getName().replace('.', '/'),
                member instanceof Method ? member.getName() : "<init>",
                MethodType.methodType(result, member.getParameterTypes()).toMethodDescriptorString());
    }

    public String className() {
        return owner.replace('/', '.');
    }

    public boolean isConstructor() {
        return name.equals("<init>");
    }

    public boolean isLambda() {
        return name.startsWith("lambda$");
    }

    public boolean isStaticInitialiser() {
        return name.equals("<clinit>");
    }
}
