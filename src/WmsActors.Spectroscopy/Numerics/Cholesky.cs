namespace WmsActors.Spectroscopy.Numerics;

/// <summary>Solves small normal equations in place. A matrix that is not positive definite gives NaN, not an exception.</summary>
internal static class Cholesky
{
    /// <summary>Replaces the lower triangle of a row-major symmetric matrix by its factor.</summary>
    public static void Factor(Span<double> matrix, int size)
    {
        for (var row = 0; row < size; row++)
        {
            var left = matrix.Slice(row * size, size);
            for (var column = 0; column <= row; column++)
            {
                var right = matrix.Slice(column * size, size);
                var sum = left[column];
                for (var k = 0; k < column; k++)
                    sum -= left[k] * right[k];
                left[column] = column == row ? Math.Sqrt(sum) : sum / right[column];
            }
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        Whiten(factor, vector);
        for (var row = vector.Length - 1; row >= 0; row--)
        {
            var left = factor.Slice(row * vector.Length, row + 1);
            var solved = vector[row] /= left[row];
            for (var k = 0; k < row; k++)
                vector[k] -= left[k] * solved;
        }
    }

    /// <summary>Half of <see cref="Solve"/>: v becomes L⁻¹v, whose squared length is vᵀA⁻¹v.</summary>
    public static void Whiten(ReadOnlySpan<double> factor, Span<double> vector)
    {
        for (var row = 0; row < vector.Length; row++)
        {
            var left = factor.Slice(row * vector.Length, row + 1);
            var sum = vector[row];
            for (var k = 0; k < row; k++)
                sum -= left[k] * vector[k];
            vector[row] = sum * (1 / left[row]);
        }
    }
}
