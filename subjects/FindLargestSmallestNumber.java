/** Finds both ends of a list's range in one pass. */
public class FindLargestSmallestNumber {
    /**
     * @param numbers at least one number
     * @return the largest and the smallest, in that order
     */
    public static int[] find(int[] numbers) {
        int largest = numbers[0];
        int smallest = numbers[0];
        for (int i = 1; i < numbers.length; i++) {
            if (numbers[i] > largest) {
                largest = numbers[i];
            } else if (numbers[i] < smallest) {
                smallest = numbers[i];
            }
        }
        return new int[] {largest, smallest};
    }
}
