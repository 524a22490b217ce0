/** The area of a rectangle. */
public class CalculateRectArea {
    /**
     * @param length one side
     * @param width the other side
     * @return the area, in the square of the sides' unit
     */
    public static int area(int length, int width) {
        int area = length * width;
        return area;
    }
}
