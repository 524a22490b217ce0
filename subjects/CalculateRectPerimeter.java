/** The perimeter of a rectangle. */
public class CalculateRectPerimeter {
    /**
     * @param length one side
     * @param width the other side
     * @return the length of all four sides
     */
    public static int perimeter(int length, int width) {
        int perimeter = 2 * (length + width);
        return perimeter;
    }
}
