using MathNet.Numerics.Distributions;
using WmsActors.Signals.Etalon;
using WmsActors.Spectroscopy.Observations;

namespace WmsActors.Files.Tests.Etalon;

/// <summary>
/// Airy fringes of a laser that is less tidy than the fit assumes. It shares no code with the product's simulator.
/// </summary>
internal sealed record FringeTrace(double FringesPerPeriod, ScanShape Shape, int Seed)
{
    public const double FsrPerCm = 0.01;
    public const double ModulationHz = 10_000;

    public double DepthPerCm => FringesPerPeriod * FsrPerCm / 4;

    public double ScanDepthPerCm { get; init; } = 0.15;

    /// <summary>The depth is 40% greater at one end of the scan than at the other.</summary>
    public double Slope { get; init; } = -1.0 / 6;

    public double PeriodsPerScan { get; init; } = 100;

    public double SamplesPerPeriod { get; init; } = 987.3;

    public double FirstScanTime { get; init; }

    public double Scans { get; init; } = 1;

    public double Finesse { get; init; } = 1;

    /// <summary>As a share of the light that reaches the etalon.</summary>
    public double Noise { get; init; } = 0.02;

    public double IntensityRamp { get; init; } = 0.4;

    public double FrequencyError { get; init; }

    public double PhaseRad => new Random(Seed).NextDouble() * 6 - 3;

    public EtalonResult Measure() => Measure(Samples());

    public EtalonResult Measure(float[] samples) =>
        EtalonAnalysis.Measure(samples, SamplesPerPeriod * ModulationHz, ModulationHz, FsrPerCm);

    public float[] Samples()
    {
        var noise = new Normal(0, Noise, new Random(Seed));
        var (samples, phase) = (new float[(int)(Scans * PeriodsPerScan * SamplesPerPeriod)], PhaseRad);
        for (var i = 0; i < samples.Length; i++)
        {
            var time = (FirstScanTime + i / SamplesPerPeriod / PeriodsPerScan) % 1;
            var place = Shape switch
            {
                ScanShape.Sine => Math.Cos(Math.Tau * time),
                ScanShape.Triangle => Math.Abs(4 * time - 2) - 1,
                _ => 1 - 2 * time,
            };
            var angle = Math.Tau * (1 + FrequencyError) * i / SamplesPerPeriod + phase;
            var modulation = Math.Cos(angle) + 0.005 * Math.Cos(2 * angle + Seed) + 0.0002 * Math.Cos(3 * angle);
            var wavenumber = 0.00123 * Seed + ScanDepthPerCm * place + DepthPerCm * (1 + Slope * place) * modulation;
            var light = 1 - IntensityRamp * (place - 0.4 * Math.Cos(angle + 3.7));
            samples[i] = (float)(light / (1 + Finesse * Math.Pow(double.SinPi(wavenumber / FsrPerCm), 2)) + noise.Sample());
        }

        return samples;
    }
}
