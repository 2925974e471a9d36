/* Evaluates a wavefront, given as Noll coefficients, at a point of the pupil: on a Cortex-M4, in
 * float, with neither square roots nor sines. */
#include "noll_to_cartesian.h"

void board_write(const char *text);

/* The powers come in the order 1, x, y, x^2, xy, y^2, ... */
static float evaluate(const float *powers, float x, float y)
{
    float total = 0.0f;
    int position = 0;
    for (int degree = 0; position < NOLL_TO_CARTESIAN_OUTPUT_SIZE; degree++) {
        for (int b = 0; b <= degree; b++) {
            float term = powers[position++];
            for (int t = 0; t < degree; t++) {
                term *= t < b ? y : x;
            }
            total += term;
        }
    }
    return total;
}

int main(void)
{
    float noll[NOLL_TO_CARTESIAN_INPUT_SIZE] = {0};
    float powers[NOLL_TO_CARTESIAN_OUTPUT_SIZE];

    if (noll_to_cartesian_self_test() != 0) {
        board_write("self-test failed\n");
        return 1;
    }
    noll[4 - 1] = 0.5f;    /* Z4, defocus: sqrt(3) (2 r^2 - 1) */
    noll[11 - 1] = -0.25f; /* Z11, spherical: sqrt(5) (6 r^4 - 6 r^2 + 1) */
    if (noll_to_cartesian_convert(noll, powers) != 0) {
        return 1;
    }

    /* At r = 1/2 that is -sqrt(3)/4 + sqrt(5)/32. */
    const float error = evaluate(powers, 0.3f, 0.4f) + 0.36313558f;
    if (error > 1e-6f || error < -1e-6f) {
        board_write("wrong wavefront\n");
        return 1;
    }
    board_write("wavefront at (0.3, 0.4): -0.363136 waves, as expected\n");
    return 0;
}
