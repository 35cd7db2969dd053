using System.Numerics;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Signals.Demodulation;

/// <summary>
/// Stands in for a background while the phase is sought: the laser's own harmonics vary only slowly along the scan.
/// </summary>
internal static class OwnIntensity
{
    /// <summary>
    /// The rows less all that the laser's own intensity could explain, and with it the smooth part of the absorption.
    /// </summary>
    public static Complex[][] Remove(Complex[][] rows, LockIn lockIn)
    {
        var basis = SmoothBasis(lockIn);
        return [.. rows.Select((row, index) =>
        {
            var rest = (Complex[])row.Clone();
            var terms = lockIn.Orders[index] switch { <= 2 => basis.Count, 4 => 1, _ => 0 };
            foreach (var term in basis.Take(terms))
                RemoveAlong(rest, term);
            return rest;
        })];
    }

    // Orthonormal polynomials in the drive, which the intensity follows without lag.
    private static List<Complex[]> SmoothBasis(LockIn lockIn)
    {
        List<Complex[]> basis = [];
        for (var power = 0; power <= 3; power++)
        {
            var term = lockIn.Grid.Steps()
                .Select(point => (Complex)Math.Pow(lockIn.Shape.PlaceAt(lockIn.Grid.TimeOf(point)), power)).ToArray();
            foreach (var earlier in basis)
                RemoveAlong(term, earlier);
            var length = Math.Sqrt(Phasors.Correlate(term, term).Real);
            basis.Add(Array.ConvertAll(term, value => value / length));
        }

        return basis;
    }

    private static void RemoveAlong(Complex[] row, Complex[] unit)
    {
        var amount = Phasors.Correlate(row, unit);
        for (var point = 0; point < row.Length; point++)
            row[point] -= amount * unit[point];
    }
}
