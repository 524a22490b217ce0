package eqmut.runner.schema;

import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.BindingPatternTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.NewArrayTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.TreeScanner;
import eqmut.runner.compile.Compiler.Parsed;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import javax.lang.model.element.Modifier;

/** Lists the places of a file that can be holes. They nest as its tree does. */
final class HoleFinder extends TreePathScanner<Void, Void> {
    private final Parsed file;
    private final List<Hole> holes = new ArrayList<>();

    private HoleFinder(Parsed file) {
        this.file = file;
    }

    static List<Hole> find(Parsed file) {
        HoleFinder finder = new HoleFinder(file);
        finder.scan(file.tree(), null);
        return finder.holes;
    }

    @Override
    public Void visitAnnotation(AnnotationTree annotation, Void unused) {
        return null;
    }

    @Override
    public Void visitBlock(BlockTree block, Void unused) {
        List<? extends StatementTree> statements = block.getStatements();
        int first = 0;
        for (int at = 0; at < statements.size(); at++) {
            first = callsConstructor(statements.get(at)) ? at + 1 : first;
        }
        for (int at = first; at < statements.size(); at++) {
            addStatement(statements.get(at));
            // A name is in scope to the end of its block, so a copy of its declaration takes that along.
            if (at == first || declaresName(statements.get(at))) {
                add(statements.subList(at, statements.size()), Hole.Kind.STATEMENTS);
            }
        }
        return super.visitBlock(block, unused);
    }

    @Override
    public Void visitCase(CaseTree branch, Void unused) {
        // Its labels must stay constants.
        if (branch.getStatements() == null) {
            addStatement(branch.getBody() instanceof StatementTree body ? body : null);
            return scan(branch.getBody(), unused);
        }
        branch.getStatements().forEach(this::addStatement);
        return scan(branch.getStatements(), unused);
    }

    @Override
    public Void visitIf(IfTree choice, Void unused) {
        addCondition(choice.getCondition());
        addStatement(choice.getThenStatement());
        addStatement(choice.getElseStatement());
        return super.visitIf(choice, unused);
    }

    @Override
    public Void visitWhileLoop(WhileLoopTree loop, Void unused) {
        addCondition(loop.getCondition());
        addStatement(loop.getStatement());
        return super.visitWhileLoop(loop, unused);
    }

    @Override
    public Void visitDoWhileLoop(DoWhileLoopTree loop, Void unused) {
        addCondition(loop.getCondition());
        addStatement(loop.getStatement());
        return super.visitDoWhileLoop(loop, unused);
    }

    @Override
    public Void visitForLoop(ForLoopTree loop, Void unused) {
        addCondition(loop.getCondition());
        addStatement(loop.getStatement());
        return super.visitForLoop(loop, unused);
    }

    @Override
    public Void visitEnhancedForLoop(EnhancedForLoopTree loop, Void unused) {
        addStatement(loop.getStatement());
        return super.visitEnhancedForLoop(loop, unused);
    }

    @Override
    public Void visitConditionalExpression(ConditionalExpressionTree choice, Void unused) {
        addCondition(choice.getCondition());
        return super.visitConditionalExpression(choice, unused);
    }

    @Override
    public Void visitVariable(VariableTree variable, Void unused) {
        ExpressionTree value = variable.getInitializer();
        boolean isConstantField = getCurrentPath().getParentPath().getLeaf() instanceof ClassTree owner
                && (variable.getModifiers().getFlags().contains(Modifier.FINAL)
                        || owner.getKind() == Tree.Kind.INTERFACE
                        || owner.getKind() == Tree.Kind.ANNOTATION_TYPE)
                && !has(value, HoleFinder::isNeverConstant);
        if (value == null || isConstantField) {
            // Other classes copy a constant, which a choice would no longer be.
            return null;
        }
        boolean hasWrittenType = variable.getType() != null && file.end(variable.getType()) >= 0;
        if (hasWrittenType && !(value instanceof NewArrayTree array && array.getType() == null)) {
            add(List.of(value), Hole.Kind.INITIALISER);
        }
        return super.visitVariable(variable, unused);
    }

    private void addCondition(ExpressionTree condition) {
        ExpressionTree inner = condition instanceof ParenthesizedTree outer ? outer.getExpression() : condition;
        if (inner != null && inner.getKind() != Tree.Kind.BOOLEAN_LITERAL && !bindsPattern(inner)) {
            add(List.of(inner), Hole.Kind.CONDITION);
        }
    }

    private void addStatement(StatementTree statement) {
        if (statement != null && !declaresName(statement)) {
            add(List.of(statement), Hole.Kind.STATEMENTS);
        }
    }

    /** A copy of a class would have another name, which a test can see. */
    private void add(List<? extends Tree> trees, Hole.Kind kind) {
        int start = file.start(trees.get(0));
        int end = file.end(trees.get(trees.size() - 1));
        if (0 <= start && start < end && trees.stream().noneMatch(tree -> has(tree, ClassTree.class::isInstance))) {
            holes.add(new Hole(start, end, kind));
        }
    }

    private static boolean declaresName(StatementTree statement) {
        return statement instanceof VariableTree || statement instanceof ClassTree || bindsPattern(statement);
    }

    private static boolean bindsPattern(Tree tree) {
        return has(tree, BindingPatternTree.class::isInstance);
    }

    private static boolean callsConstructor(StatementTree statement) {
        return statement instanceof ExpressionStatementTree whole
                && whole.getExpression() instanceof MethodInvocationTree call
                && call.getMethodSelect().toString().matches("(?s)(.*\\.)?(this|super)");
    }

    private static boolean isNeverConstant(Tree tree) {
        return tree instanceof MethodInvocationTree
                || tree instanceof NewClassTree
                || tree instanceof NewArrayTree
                || tree instanceof LambdaExpressionTree;
    }

    private static boolean has(Tree root, Predicate<Tree> test) {
        return Boolean.TRUE.equals(
                new TreeScanner<Boolean, Void>() {
                    @Override
                    public Boolean scan(Tree tree, Void unused) {
                        return tree != null && (test.test(tree) || Boolean.TRUE.equals(super.scan(tree, unused)));
                    }

                    @Override
                    public Boolean reduce(Boolean one, Boolean other) {
                        return Boolean.TRUE.equals(one) || Boolean.TRUE.equals(other);
                    }
                }.scan(root, null));
    }
}
