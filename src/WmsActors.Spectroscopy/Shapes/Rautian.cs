using System.Numerics;

namespace WmsActors.Spectroscopy.Shapes;

/// <summary>
/// The Voigt shape narrowed by hard velocity-changing collisions (Rautian and Sobelman) and, to first order, by a quadratic
/// speed dependence of its width. It has unit area, and comes with its derivatives by the detuning x, the collisional half
/// width γ, the narrowing rate β, the speed dependence γ2 and ln σ.
/// </summary>
internal readonly record struct Rautian(double Value, double ByDetuning, double ByWidth, double ByNarrowing, double BySpeedWidth,
    double ByLogSigma)
{
    private const double RootPi = 1.772453850905516;

    // Further out the speed dependence is nothing, and the recurrence for w's derivatives only magnifies rounding.
    private const double SpeedReachSquared = 2500;

    public static Rautian At(double detuning, double width, double narrowing, double speedWidth, double sigma)
    {
        var scale = 1 / (sigma * Math.Sqrt(2));
        var z = new Complex(detuning * scale, (width + narrowing) * scale);
        var w = Faddeeva.W(z);
        var slopeOfW = new Complex(0, 2 / RootPi) - 2 * z * w;
        var bySpeed = Complex.Zero;
        if (z.Real * z.Real + z.Imaginary * z.Imaginary < SpeedReachSquared)
        {
            // Averaged over speeds, a width of γ + γ2·(v²/v0² - 3/2) adds (i/4)·γ2·w''' in these units.
            var second = -2 * (w + z * slopeOfW);
            var third = -2 * (2 * slopeOfW + z * second);
            bySpeed = new Complex(0, 0.25) * third;
            w += speedWidth * scale * bySpeed;
            slopeOfW += new Complex(0, -0.5 * speedWidth * scale) * (3 * second + z * third);
        }

        var inverse = Faddeeva.Invert(1 - RootPi * narrowing * scale * w);
        Complex shape = w * inverse, byW = inverse * inverse, byZ = slopeOfW * byW;
        double height = scale / RootPi, slope = height * scale;
        double value = height * shape.Real, byDetuning = slope * byZ.Real, byWidth = -slope * byZ.Imaginary;
        double byNarrowing = byWidth + slope * RootPi * (shape * shape).Real, bySpeedWidth = slope * (bySpeed * byW).Real;

        // Stretching all five at once only lowers the shape, which gives the last derivative from the others.
        return new(value, byDetuning, byWidth, byNarrowing, bySpeedWidth,
            -value - detuning * byDetuning - width * byWidth - narrowing * byNarrowing - speedWidth * bySpeedWidth);
    }
}
