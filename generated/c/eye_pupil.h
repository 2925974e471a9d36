/*
 * ANSI Zernike terms to ANSI Zernike terms.
 *
 * A wavefront measured over 7 mm, on the pupil that the eye has in this frame.
 *
 * Computes output = M @ input, where M[i][j] is the coefficient of target member i in source
 * member j.
 *
 * From:          28 Zernike terms in ANSI order, counted from 0, each with an rms of 1, on a pupil
 *                of radius 3.5 at (0, 0). m > 0 is cos(m theta) and m < 0 is sin(|m| theta), with
 *                theta from +x towards +y.
 * To:            28 Zernike terms in ANSI order, counted from 0, each with an rms of 1, on a pupil
 *                of radius r at (cx, cy). m > 0 is cos(m theta) and m < 0 is sin(|m| theta), with
 *                theta from +x towards +y.
 * Range:         1 <= r <= 3.5, -1 <= cx <= 1, -1 <= cy <= 1. 28 terms in, 28 out.
 * Shape:         28 by 28.
 * Method:        a fixed table, then a shift and a scaling by the recurrence of the complex Zernike
 *                terms, then a fixed table.
 * Accuracy:      floating point. Let s[j] be the largest of: the entries of column j, the values of
 *                source member j on its own interval or pupil, and 9.9e-32 for underflow. An output
 *                of convert or apply is within 5.5e-6 * sum(s[j] * abs(input[j])). That keeps the
 *                tolerance, 1.2e-4. The roundings are bounded to first order, and the arguments
 *                were searched for the worst. This allows for fused multiply-add, but not for flags
 *                that reorder sums.
 * Memory:        14 bytes of tables. Stack arrays: 704 bytes in prepare; 480 bytes in convert; 128
 *                bytes elsewhere.
 * Cost:          convert does at most 531 multiplications, 3 divisions and 681 additions.
 * Prepared:      convert is already quick, so time both before you prefer apply. prepare computes
 *                every entry, and apply does at most one multiply-add an entry. A plan takes 3,644
 *                bytes.
 * Optimize:      balanced chose steps on whole vectors: about 2,200 bytes of flash on a Cortex-M4
 *                and 531 multiplications. So would size and speed.
 * Checked:       in exact arithmetic against an independent reference engine, at the corners of the
 *                ranges, near bad values and at scattered points. `polybasis verify` runs this very
 *                file against it.
 * Amplification: up to about 450 (at r = 1, cx = -1, cy = 1), by a search of the ranges. Rounding
 *                the output can change the polynomial by up to that many times the rounding error.
 *                That is on the source's pupil or patch; on the target's own it is up to about 7.1
 *                (at r = 2.597707, cx = 0.713257, cy = -0.47587).
 *
 * Terms of the source, by position:
 *      0  Z0 (0, 0) piston
 *      1  Z1 (1, -1) tilt y
 *      2  Z2 (1, 1) tilt x
 *      3  Z3 (2, -2) primary astigmatism, sin
 *      4  Z4 (2, 0) defocus
 *      5  Z5 (2, 2) primary astigmatism, cos
 *      6  Z6 (3, -3) primary trefoil, sin
 *      7  Z7 (3, -1) primary coma y
 *      8  Z8 (3, 1) primary coma x
 *      9  Z9 (3, 3) primary trefoil, cos
 *     10  Z10 (4, -4) primary quadrafoil, sin
 *     11  Z11 (4, -2) secondary astigmatism, sin
 *     12  Z12 (4, 0) primary spherical
 *     13  Z13 (4, 2) secondary astigmatism, cos
 *     14  Z14 (4, 4) primary quadrafoil, cos
 *     15  Z15 (5, -5) primary pentafoil, sin
 *     16  Z16 (5, -3) secondary trefoil, sin
 *     17  Z17 (5, -1) secondary coma y
 *     18  Z18 (5, 1) secondary coma x
 *     19  Z19 (5, 3) secondary trefoil, cos
 *     20  Z20 (5, 5) primary pentafoil, cos
 *     21  Z21 (6, -6) primary hexafoil, sin
 *     22  Z22 (6, -4) secondary quadrafoil, sin
 *     23  Z23 (6, -2) tertiary astigmatism, sin
 *     24  Z24 (6, 0) secondary spherical
 *     25  Z25 (6, 2) tertiary astigmatism, cos
 *     26  Z26 (6, 4) secondary quadrafoil, cos
 *     27  Z27 (6, 6) primary hexafoil, cos
 *
 * Terms of the target, by position:
 *      0  Z0 (0, 0) piston
 *      1  Z1 (1, -1) tilt y
 *      2  Z2 (1, 1) tilt x
 *      3  Z3 (2, -2) primary astigmatism, sin
 *      4  Z4 (2, 0) defocus
 *      5  Z5 (2, 2) primary astigmatism, cos
 *      6  Z6 (3, -3) primary trefoil, sin
 *      7  Z7 (3, -1) primary coma y
 *      8  Z8 (3, 1) primary coma x
 *      9  Z9 (3, 3) primary trefoil, cos
 *     10  Z10 (4, -4) primary quadrafoil, sin
 *     11  Z11 (4, -2) secondary astigmatism, sin
 *     12  Z12 (4, 0) primary spherical
 *     13  Z13 (4, 2) secondary astigmatism, cos
 *     14  Z14 (4, 4) primary quadrafoil, cos
 *     15  Z15 (5, -5) primary pentafoil, sin
 *     16  Z16 (5, -3) secondary trefoil, sin
 *     17  Z17 (5, -1) secondary coma y
 *     18  Z18 (5, 1) secondary coma x
 *     19  Z19 (5, 3) secondary trefoil, cos
 *     20  Z20 (5, 5) primary pentafoil, cos
 *     21  Z21 (6, -6) primary hexafoil, sin
 *     22  Z22 (6, -4) secondary quadrafoil, sin
 *     23  Z23 (6, -2) tertiary astigmatism, sin
 *     24  Z24 (6, 0) secondary spherical
 *     25  Z25 (6, 2) tertiary astigmatism, cos
 *     26  Z26 (6, 4) secondary quadrafoil, cos
 *     27  Z27 (6, 6) primary hexafoil, cos
 *
 * Usage:
 *
 *     float input[EYE_PUPIL_INPUT_SIZE] = {0};
 *     float output[EYE_PUPIL_OUTPUT_SIZE];
 *     int status = eye_pupil_convert(2.2f, 0.0f, 0.0f, input, output);
 *
 * Every function returns 0, or -1 for a bad argument or a null pointer, and then writes nothing.
 * There is no heap, no libm and no state, so all of them are reentrant.
 *
 * Generated by polybasis. Do not edit: change the spec and run `polybasis generate`. This file may
 * be used, copied and changed without conditions.
 */
#ifndef EYE_PUPIL_H
#define EYE_PUPIL_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>

#if defined(FLT_MANT_DIG) && FLT_MANT_DIG != 24
#error "eye_pupil needs an IEEE 754 float"
#endif

#define EYE_PUPIL_INPUT_SIZE 28
#define EYE_PUPIL_OUTPUT_SIZE 28

#ifdef __cplusplus
extern "C" {
#endif

/* The entries that a plan has room for. Its rows are padded to fill the widest panel. */
#define EYE_PUPIL_PLAN_ENTRIES 896

/* M for one set of arguments. It holds no pointers, and its fields are private. */
typedef struct {
    float entries[EYE_PUPIL_PLAN_ENTRIES];
    int16_t first[(EYE_PUPIL_OUTPUT_SIZE + 1) / 2];
    int16_t stop[(EYE_PUPIL_OUTPUT_SIZE + 1) / 2];
    int16_t size;
    int16_t height;
} eye_pupil_plan;

/* output = M @ input. The two may be the same array, but must not overlap otherwise. */
int eye_pupil_convert(float r, float cx, float cy, const float *input, float *output);

/* Computes M once, for any number of calls of apply. */
int eye_pupil_prepare(float r, float cx, float cy, eye_pupil_plan *plan);

/* output = M @ input with the plan's M, for `count` vectors that lie back to back. The two may
 * be the same array, but must not overlap otherwise. A plan may be shared between threads. */
int eye_pupil_apply(const eye_pupil_plan *plan, size_t count, const float *input, float *output);

#ifdef __cplusplus
}
#endif

#endif /* EYE_PUPIL_H */
