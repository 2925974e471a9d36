/* The peer: a matrix-vector product that cannot see its table. */
void dense(int size, const float *matrix, const float *input, float *output)
{
    for (int i = 0; i < size; i++) {
        float sum = 0;
        for (int j = 0; j < size; j++) {
            sum += *matrix++ * input[j];
        }
        output[i] = sum;
    }
}
