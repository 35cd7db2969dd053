using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WmsActors.Spectroscopy.Numerics;

namespace WmsActors.Spectroscopy.Shapes;

/// <summary>
/// The Voigt shape narrowed by hard velocity-changing collisions (Rautian and Sobelman) and, to first order, by a quadratic
/// speed dependence of its width. It has unit area.
/// </summary>
/// <param name="Width">The collisional half width γ.</param>
/// <param name="Narrowing">The narrowing rate β.</param>
/// <param name="SpeedWidth">The speed dependence γ2.</param>
/// <param name="Sigma">The Doppler profile's standard deviation σ.</param>
internal readonly record struct Rautian(double Width, double Narrowing, double SpeedWidth, double Sigma)
{
    /// <summary>
    /// The rows that <see cref="Tabulate"/> fills: the shape, and its derivatives by detuning, γ, β, γ2 and ln σ.
    /// </summary>
    public const int Value = 0, ByDetuning = 1, ByWidth = 2, ByNarrowing = 3, BySpeedWidth = 4, ByLogSigma = 5, Rows = 6;

    private const double RootPi = 1.772453850905516;

    // Further out the speed dependence is nothing, and the recurrence for w's derivatives only magnifies rounding.
    private const double SpeedReachSquared = 2500;

    private static ReadOnlySpan<double> LaneNumbers => [0, 1, 2, 3, 4, 5, 6, 7];

    /// <summary>Fills each column of a table for one of a series of even detunings.</summary>
    public void Tabulate(double firstDetuning, double step, RowTable table)
    {
        if (Vector512.IsHardwareAccelerated)
            Tabulate<WideLanes<double>>(firstDetuning, step, table.Cells);
        else
            Tabulate<PortableLanes<double>>(firstDetuning, step, table.Cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Tabulate<TLanes>(double firstDetuning, double step, Span<double> table)
        where TLanes : struct, ILanes<TLanes, double>
    {
        double scale = 1 / (Sigma * Math.Sqrt(2)), height = scale / RootPi, slope = height * scale;
        var points = table.Length / Rows;
        for (var point = 0; point + TLanes.Count <= points; point += TLanes.Count)
        {
            var detuning = (TLanes.Load(in LaneNumbers[0], 0) + point) * step + firstDetuning;
            var w = Faddeeva.W(detuning * scale, (Width + Narrowing) * scale);
            AddSpeedDependence(new(detuning * scale, (Width + Narrowing) * scale), SpeedWidth * scale, ref w, out var slopeOfW,
                out var bySpeed);

            var inverse = (w * (-RootPi * Narrowing * scale) + 1).Inverse();
            ComplexLanes<TLanes> shape = w * inverse, byW = inverse * inverse, byZ = slopeOfW * byW;
            TLanes value = shape.Real * height, byDetuning = byZ.Real * slope, byWidth = byZ.Imaginary * -slope;
            TLanes byNarrowing = byWidth + (shape * shape).Real * (slope * RootPi), bySpeedWidth = (bySpeed * byW).Real * slope;
            value.Store(ref table[Value * points], point);
            byDetuning.Store(ref table[ByDetuning * points], point);
            byWidth.Store(ref table[ByWidth * points], point);
            byNarrowing.Store(ref table[ByNarrowing * points], point);
            bySpeedWidth.Store(ref table[BySpeedWidth * points], point);

            // Stretching all five at once only lowers the shape, which gives the last derivative from the others.
            (0 - value - detuning * byDetuning - byWidth * Width - byNarrowing * Narrowing - bySpeedWidth * SpeedWidth)
                .Store(ref table[ByLogSigma * points], point);
        }
    }

    // Averaged over speeds, a width of γ + γ2·(v²/v0² - 3/2) adds (i/4)·γ2·w''' in these units.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSpeedDependence<TLanes>(in ComplexLanes<TLanes> z, double speedWidth, ref ComplexLanes<TLanes> w,
        out ComplexLanes<TLanes> slopeOfW, out ComplexLanes<TLanes> bySpeed)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var first = z * w * -2 + new ComplexLanes<TLanes>(0, 2 / RootPi);
        var reach = TLanes.Select(TLanes.Less(z.SquaredMagnitude, SpeedReachSquared), -2, 0);
        var second = (w + z * first) * reach;
        var third = (first * 2 + z * second) * reach;
        bySpeed = third.TimesImaginary(0.25);
        w += bySpeed * speedWidth;
        slopeOfW = first + (second * 3 + z * third).TimesImaginary(-0.5 * speedWidth);
    }
}
