import org.junit.Test;

/** PIT wants a test. One that covers nothing lets it list its mutants without running any. */
public class EmptyTest {
    /** Does nothing. */
    @Test
    public void coversNothing() {
    }
}
