package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class ShippingTest {
    @Test
    void aSmallOrderPaysTheBaseFee() {
        assertEquals(400, Shipping.fee(1000, 500, false));
    }

    @Test
    void aLargeOrderIsSentForNothing() {
        assertEquals(0, Shipping.fee(9000, 500, false));
    }

    @Test
    void theHeaviestIsFound() {
        assertEquals(7, Shipping.heaviest(new int[] {3, 7, 5}));
    }
}
