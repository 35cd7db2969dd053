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
        var size = vector.Length;
        for (var row = 0; row < size; row++)
        {
            for (var k = 0; k < row; k++)
                vector[row] -= factor[row * size + k] * vector[k];
            vector[row] /= factor[row * size + row];
        }

        for (var row = size - 1; row >= 0; row--)
        {
            for (var k = row + 1; k < size; k++)
                vector[row] -= factor[k * size + row] * vector[k];
            vector[row] /= factor[row * size + row];
        }
    }
}
