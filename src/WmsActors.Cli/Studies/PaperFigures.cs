using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using WmsActors.Cli.Plots;
using WmsActors.Spectroscopy.ClosedForms;
using WmsActors.Spectroscopy.Retrieval;
using WmsActors.Spectroscopy.Shapes;

namespace WmsActors.Cli.Studies;

/// <summary>The computed figures of Wang, Zhou and Liu, through the code that measures. Nothing is tuned to match them.</summary>
internal static class PaperFigures
{
    private const string Index = "Modulation index m", Temperature = "Temperature (K)";
    private static readonly double[] TemperaturesK = Generate.LinearRange(500.0, 250, 2500);

    public static Figure Basis()
    {
        Panel Of(string title, string name, bool gauss) => new(title, Index, name, [.. PaperSetup.Cases[^1].Orders.Select(order =>
            Curve.Of($"n = {order}", Generate.LinearSpaced(200, 0.05, 10), index =>
            {
                double[] p = [0], q = [0];
                HarmonicBasis.Evaluate(index, [order], p, q);
                return gauss ? q[0] : p[0];
            }))]);
        return new(Of("(a) Lorentzian, equation 18", "p_n", gauss: false), Of("(b) Gaussian, equation 19", "q_n", gauss: true));
    }

    public static Figure WeightRatio() => new(new Panel("Equation 24", "Line-shape parameter d", "k_p / k_q",
    [
        Curve.Of("", Generate.LinearSpaced(171, -PseudoVoigt.ShapeLimit, PseudoVoigt.ShapeLimit),
            shape => PseudoVoigt.LorentzWeight(shape) / PseudoVoigt.GaussWeight(shape)),
    ], Logarithmic: true));

    public static Figure ConditionNumber() => new(new Panel("Condition number of M'M", Index, "Condition number",
        [.. PaperSetup.Cases.Select(one => Curve.Of(
            one.Name, Generate.LinearSpaced(191, 0.5, 10), index => HarmonicBasis.ConditionNumber(index, one.Orders.AsSpan())))],
        Logarithmic: true));

    public static Figure LineShapes() => new([.. PaperSetup.Lasers.Select(laser => new Panel(
        laser.Name, "Wavenumber (1/cm)", "Absorbance / peak", [.. Generate.LinearRange(500.0, 500, 2500).Select(temperatureK =>
        {
            var spectrum = Spectrum.Of(laser.Lines, PaperSetup.At(temperatureK).Gas);
            var across = Generate.LinearSpaced(401, laser.Sweep.CenterPerCm - 0.4, laser.Sweep.CenterPerCm + 0.4);
            var peak = across[150..250].Max(spectrum.AbsorbanceAt);
            return Curve.Of($"{temperatureK} K", across, wavenumber => spectrum.AbsorbanceAt(wavenumber) / peak);
        })]))]);

    public static Figure Harmonics()
    {
        var path = PaperSetup.At(1000);
        var (layout, observation) = (path.Plan.Layout, path.Observe(0, noisy: false));
        float[] capture = path.Frame(0, purged: false, noisy: false), background = path.Frame(0, purged: true, noisy: false);
        Curve Absorbance(int laser)
        {
            var first = (int)Math.Round((laser * layout.TurnS + layout.SettlingScans / layout.ScanHz) * layout.SampleRateHz);
            return new("", [.. Enumerable.Range(0, (int)(layout.SampleRateHz / layout.ScanHz))
                .Select(sample => (1000 * sample / layout.SampleRateHz,
                    Math.Log((double)background[first + sample] / capture[first + sample])))]);
        }

        return new(
        [
            .. PaperSetup.Lasers.Select(
                (laser, i) => new Panel($"{laser.Name} at 1000 K: signal", "Time (ms)", "Absorbance", [Absorbance(i)])),
            .. PaperSetup.Lasers.Select((laser, i) => new Panel(
                $"{laser.Name} at 1000 K: harmonics", "Time (ms)", "Absorbance",
                    AnalysisPlot.Profiles(observation.Lasers[i], layout.ScanHz))),
        ]);
    }

    public static Figure Objective()
    {
        var path = PaperSetup.At(1000);
        var observation = path.Observe(0, noisy: false);
        return new([.. PaperSetup.Lasers.Select((laser, i) => new Panel($"{laser.Name} at 1000 K", Index, "F of equation 22",
            [.. PaperSetup.Cases.Select(one =>
            {
                var found = GasRetrieval.Solve(observation, path.ClosedForm(one.Orders)).Lasers[i];
                double[] peaks = [.. found.Harmonics.Select(peak => peak.Value ?? double.NaN)];
                return Curve.Of($"{one.Name}; m = {found.ModulationIndex:0.000}", Generate.LinearSpaced(1101, 1, 12),
                    index => ClosedForm.Objective(index, one.Orders.AsSpan(), peaks));
            })], Logarithmic: true))]);
    }

    public static Figure NoiseFreeError() => new(new Panel("Without noise", Temperature, "Temperature error (%)",
        Summarize([.. TemperaturesK.Select(temperatureK => ErrorsAt(temperatureK, repeats: 1, noisy: false))], Statistics.Mean)));

    public static Figure NoisyError(Action<double> progress)
    {
        var errors = TemperaturesK.Select((temperatureK, step) =>
        {
            progress((double)step / TemperaturesK.Length);
            return ErrorsAt(temperatureK, repeats: 100, noisy: true);
        }).ToArray();
        return new(
            new Panel("(a) Mean of 100 noisy simulations", Temperature, "Temperature error (%)",
                Summarize(errors, Statistics.Mean)),
            new Panel("(b) Their scatter", Temperature, "Relative standard deviation (%)",
                Summarize(errors, Statistics.StandardDeviation)));
    }

    // By repeat, then by method: the paper's three cases, and the refined fit for comparison.
    private static double[][] ErrorsAt(double temperatureK, int repeats, bool noisy)
    {
        var path = PaperSetup.At(temperatureK);
        RetrievalSettings[] methods = [.. PaperSetup.Cases.Select(one => path.ClosedForm(one.Orders)), path.Settings];
        return [.. ParallelEnumerable.Range(0, repeats).AsOrdered().Select(repeat =>
        {
            var observation = path.Observe((long)temperatureK * repeats + repeat, noisy);
            return Array.ConvertAll(methods,
                method => 100 * ((GasRetrieval.Solve(observation, method).TemperatureK ?? double.NaN) / temperatureK - 1));
        })];
    }

    private static Curve[] Summarize(double[][][] errors, Func<IEnumerable<double>, double> statistic) =>
        [.. PaperSetup.Cases.Select(one => one.Name).Append("refined (not in the paper)").Select((name, method) => new Curve(name,
            [.. TemperaturesK.Zip(errors, (temperatureK, repeats) =>
                (temperatureK, statistic(repeats.Select(repeat => repeat[method]).Where(double.IsFinite))))]))];
}
