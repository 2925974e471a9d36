/*
 * Fringe Zernike terms to Noll Zernike terms.
 *
 * Computes output = M @ input, where M[i][j] is the coefficient of target member i in source
 * member j.
 *
 * From:          37 Zernike terms in Fringe order, counted from 1, each with a peak of 1, on a
 *                pupil of radius 1 at (0, 0). m > 0 is cos(m theta) and m < 0 is sin(|m| theta),
 *                with theta from +x towards +y.
 * To:            79 Zernike terms in Noll order, counted from 1, each with an rms of 1, on a pupil
 *                of radius 1 at (0, 0). m > 0 is cos(m theta) and m < 0 is sin(|m| theta), with
 *                theta from +x towards +y.
 * Range:         37 terms in, 79 out.
 * Shape:         79 by 37, with 37 nonzero entries.
 * Method:        table, from the derivation.
 * Accuracy:      every entry is correctly rounded, ties to even. Output i of convert is within
 *                (size + 2) * epsilon * sum(abs(M[i][j] * input[j])), where size is the length of
 *                the input and epsilon is 2^-52.
 * Memory:        0 bytes of tables. Stack arrays: none.
 * Cost:          convert does 36 multiplications and 0 additions.
 * Optimize:      balanced chose unrolled code: about 810 bytes of flash on a Cortex-M4 and 36
 *                multiplications. So would speed. With size it is a table without zeros: about 520
 *                bytes of flash and 37 multiplications.
 * Checked:       in exact arithmetic against an independent reference engine, at every entry.
 *                `polybasis verify` runs this very file against it.
 * Amplification: about 1. Rounding the output can change the polynomial by up to that many times
 *                the rounding error.
 *
 * Terms of the source, by position:
 *      0  Z1 (0, 0) piston
 *      1  Z2 (1, 1) tilt x
 *      2  Z3 (1, -1) tilt y
 *      3  Z4 (2, 0) defocus
 *      4  Z5 (2, 2) primary astigmatism, cos
 *      5  Z6 (2, -2) primary astigmatism, sin
 *      6  Z7 (3, 1) primary coma x
 *      7  Z8 (3, -1) primary coma y
 *      8  Z9 (4, 0) primary spherical
 *      9  Z10 (3, 3) primary trefoil, cos
 *     10  Z11 (3, -3) primary trefoil, sin
 *     11  Z12 (4, 2) secondary astigmatism, cos
 *     12  Z13 (4, -2) secondary astigmatism, sin
 *     13  Z14 (5, 1) secondary coma x
 *     14  Z15 (5, -1) secondary coma y
 *     15  Z16 (6, 0) secondary spherical
 *     16  Z17 (4, 4) primary quadrafoil, cos
 *     17  Z18 (4, -4) primary quadrafoil, sin
 *     18  Z19 (5, 3) secondary trefoil, cos
 *     19  Z20 (5, -3) secondary trefoil, sin
 *     20  Z21 (6, 2) tertiary astigmatism, cos
 *     21  Z22 (6, -2) tertiary astigmatism, sin
 *     22  Z23 (7, 1) tertiary coma x
 *     23  Z24 (7, -1) tertiary coma y
 *     24  Z25 (8, 0) tertiary spherical
 *     25  Z26 (5, 5) primary pentafoil, cos
 *     26  Z27 (5, -5) primary pentafoil, sin
 *     27  Z28 (6, 4) secondary quadrafoil, cos
 *     28  Z29 (6, -4) secondary quadrafoil, sin
 *     29  Z30 (7, 3) tertiary trefoil, cos
 *     30  Z31 (7, -3) tertiary trefoil, sin
 *     31  Z32 (8, 2) quaternary astigmatism, cos
 *     32  Z33 (8, -2) quaternary astigmatism, sin
 *     33  Z34 (9, 1) quaternary coma x
 *     34  Z35 (9, -1) quaternary coma y
 *     35  Z36 (10, 0) quaternary spherical
 *     36  Z37 (12, 0) quinary spherical
 *
 * Terms of the target, by position:
 *      0  Z1 (0, 0) piston
 *      1  Z2 (1, 1) tilt x
 *      2  Z3 (1, -1) tilt y
 *      3  Z4 (2, 0) defocus
 *      4  Z5 (2, -2) primary astigmatism, sin
 *      5  Z6 (2, 2) primary astigmatism, cos
 *      6  Z7 (3, -1) primary coma y
 *      7  Z8 (3, 1) primary coma x
 *      8  Z9 (3, -3) primary trefoil, sin
 *      9  Z10 (3, 3) primary trefoil, cos
 *     10  Z11 (4, 0) primary spherical
 *     11  Z12 (4, 2) secondary astigmatism, cos
 *     12  Z13 (4, -2) secondary astigmatism, sin
 *     13  Z14 (4, 4) primary quadrafoil, cos
 *     14  Z15 (4, -4) primary quadrafoil, sin
 *     15  Z16 (5, 1) secondary coma x
 *     16  Z17 (5, -1) secondary coma y
 *     17  Z18 (5, 3) secondary trefoil, cos
 *     18  Z19 (5, -3) secondary trefoil, sin
 *     19  Z20 (5, 5) primary pentafoil, cos
 *     20  Z21 (5, -5) primary pentafoil, sin
 *     21  Z22 (6, 0) secondary spherical
 *     22  Z23 (6, -2) tertiary astigmatism, sin
 *     23  Z24 (6, 2) tertiary astigmatism, cos
 *     24  Z25 (6, -4) secondary quadrafoil, sin
 *     25  Z26 (6, 4) secondary quadrafoil, cos
 *     26  Z27 (6, -6) primary hexafoil, sin
 *     27  Z28 (6, 6) primary hexafoil, cos
 *     28  Z29 (7, -1) tertiary coma y
 *     29  Z30 (7, 1) tertiary coma x
 *     30  Z31 (7, -3) tertiary trefoil, sin
 *     31  Z32 (7, 3) tertiary trefoil, cos
 *     32  Z33 (7, -5) secondary pentafoil, sin
 *     33  Z34 (7, 5) secondary pentafoil, cos
 *     34  Z35 (7, -7) primary 7-foil, sin
 *     35  Z36 (7, 7) primary 7-foil, cos
 *     36  Z37 (8, 0) tertiary spherical
 *     37  Z38 (8, 2) quaternary astigmatism, cos
 *     38  Z39 (8, -2) quaternary astigmatism, sin
 *     39  Z40 (8, 4) tertiary quadrafoil, cos
 *     40  Z41 (8, -4) tertiary quadrafoil, sin
 *     41  Z42 (8, 6) secondary hexafoil, cos
 *     42  Z43 (8, -6) secondary hexafoil, sin
 *     43  Z44 (8, 8) primary 8-foil, cos
 *     44  Z45 (8, -8) primary 8-foil, sin
 *     45  Z46 (9, 1) quaternary coma x
 *     46  Z47 (9, -1) quaternary coma y
 *     47  Z48 (9, 3) quaternary trefoil, cos
 *     48  Z49 (9, -3) quaternary trefoil, sin
 *     49  Z50 (9, 5) tertiary pentafoil, cos
 *     50  Z51 (9, -5) tertiary pentafoil, sin
 *     51  Z52 (9, 7) secondary 7-foil, cos
 *     52  Z53 (9, -7) secondary 7-foil, sin
 *     53  Z54 (9, 9) primary 9-foil, cos
 *     54  Z55 (9, -9) primary 9-foil, sin
 *     55  Z56 (10, 0) quaternary spherical
 *     56  Z57 (10, -2) quinary astigmatism, sin
 *     57  Z58 (10, 2) quinary astigmatism, cos
 *     58  Z59 (10, -4) quaternary quadrafoil, sin
 *     59  Z60 (10, 4) quaternary quadrafoil, cos
 *     60  Z61 (10, -6) tertiary hexafoil, sin
 *     61  Z62 (10, 6) tertiary hexafoil, cos
 *     62  Z63 (10, -8) secondary 8-foil, sin
 *     63  Z64 (10, 8) secondary 8-foil, cos
 *     64  Z65 (10, -10) primary 10-foil, sin
 *     65  Z66 (10, 10) primary 10-foil, cos
 *     66  Z67 (11, -1) quinary coma y
 *     67  Z68 (11, 1) quinary coma x
 *     68  Z69 (11, -3) quinary trefoil, sin
 *     69  Z70 (11, 3) quinary trefoil, cos
 *     70  Z71 (11, -5) quaternary pentafoil, sin
 *     71  Z72 (11, 5) quaternary pentafoil, cos
 *     72  Z73 (11, -7) tertiary 7-foil, sin
 *     73  Z74 (11, 7) tertiary 7-foil, cos
 *     74  Z75 (11, -9) secondary 9-foil, sin
 *     75  Z76 (11, 9) secondary 9-foil, cos
 *     76  Z77 (11, -11) primary 11-foil, sin
 *     77  Z78 (11, 11) primary 11-foil, cos
 *     78  Z79 (12, 0) quinary spherical
 *
 * Usage:
 *
 *     double input[FRINGE_TO_NOLL_INPUT_SIZE] = {0};
 *     double output[FRINGE_TO_NOLL_OUTPUT_SIZE];
 *     int status = fringe_to_noll_convert(input, output);
 *
 * The function returns 0, or -1 for a bad argument or a null pointer, and then writes nothing.
 * There is no heap, no libm and no state, so it is reentrant.
 *
 * Generated by polybasis. Do not edit: change the spec and run `polybasis generate`. This file may
 * be used, copied and changed without conditions.
 */
#ifndef FRINGE_TO_NOLL_H
#define FRINGE_TO_NOLL_H

#include <float.h>
#include <stddef.h>

#if defined(DBL_MANT_DIG) && DBL_MANT_DIG != 53
#error "fringe_to_noll needs a 64-bit double; generate it with type: float"
#endif

#define FRINGE_TO_NOLL_INPUT_SIZE 37
#define FRINGE_TO_NOLL_OUTPUT_SIZE 79

#ifdef __cplusplus
extern "C" {
#endif

/* output = M @ input. The two must not overlap. */
int fringe_to_noll_convert(const double *input, double *output);

#ifdef __cplusplus
}
#endif

#endif /* FRINGE_TO_NOLL_H */
