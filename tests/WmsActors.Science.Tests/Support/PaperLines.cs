using WmsActors.Spectroscopy.Lines;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Science.Tests.Support;

/// <summary>Table 1 of Wang, Zhou and Liu in HITRAN's units, and the paper's two lasers.</summary>
internal static class PaperLines
{
    public static LaserSettings Cold { get; } = new("h2o-7185", new LaserSweep(7185.597, 0.15, 0.131), LineList.Of(
    [
        Water(7185.394270, 5.160e-23, 0.0924, 0.435, 447.2523, 0.63),
        Water(7185.400770, 9.579e-24, 0.0780, 0.315, 1474.9803, 0.89),
        Water(7185.596571, 1.977e-22, 0.0342, 0.371, 1045.0583, 0.63),
        Water(7185.597300, 5.931e-22, 0.0413, 0.195, 1045.0578, 0.65),
    ]));

    public static LaserSettings Hot { get; } = new("h2o-7444", new LaserSweep(7444.361, 0.15, 0.127), LineList.Of(
    [
        Water(7444.351800, 2.180e-23, 0.0199, 0.366, 1774.7503, 0.44),
        Water(7444.368159, 6.207e-24, 0.0188, 0.250, 1806.6701, 0.41),
        Water(7444.370600, 1.863e-23, 0.0153, 0.194, 1806.6694, 0.41),
        Water(7444.562600, 6.270e-24, 0.0209, 0.189, 1774.6153, 0.44),
        Water(7444.695400, 2.200e-23, 0.0534, 0.358, 1437.9678, 0.51),
    ]));

    public static SpectralLine Water(
        double position, double strength, double air, double self, double lowerEnergy, double exponent) =>
        new(new IsotopologueId(1, 1), position, strength, air, self, lowerEnergy, exponent, 0);

    public static Gas Steam(double temperatureK, double pressureAtm = 1, double fraction = 0.05) =>
        new(temperatureK, pressureAtm, 20, new Dictionary<string, double> { ["H2O"] = fraction });
}
