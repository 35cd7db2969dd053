using System.Numerics;

namespace WmsActors.Spectroscopy.Shapes;

/// <summary>
/// The Voigt shape narrowed by hard velocity-changing collisions (Rautian and Sobelman), with unit area, and its
/// derivatives by the detuning x, the collisional half width γ, the narrowing rate β and ln σ.
/// </summary>
internal readonly record struct Rautian(double Value, double ByDetuning, double ByWidth, double ByNarrowing, double ByLogSigma)
{
    private const double RootPi = 1.772453850905516;

    public static Rautian At(double detuning, double width, double narrowing, double sigma)
    {
        var scale = 1 / (sigma * Math.Sqrt(2));
        var z = new Complex(detuning * scale, (width + narrowing) * scale);
        var w = Faddeeva.W(z);
        var inverse = Faddeeva.Invert(1 - RootPi * narrowing * scale * w);
        var shape = w * inverse;
        var byZ = (new Complex(0, 2 / RootPi) - 2 * z * w) * inverse * inverse;

        double height = scale / RootPi, slope = height * scale;
        double value = height * shape.Real, byDetuning = slope * byZ.Real, byWidth = -slope * byZ.Imaginary;
        var byNarrowing = byWidth + slope * RootPi * (shape * shape).Real;

        // Stretching all four widths at once only lowers the shape, which gives the last derivative from the others.
        return new(value, byDetuning, byWidth, byNarrowing, -value - detuning * byDetuning - width * byWidth - narrowing * byNarrowing);
    }
}
