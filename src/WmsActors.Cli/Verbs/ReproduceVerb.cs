using System.CommandLine;
using System.Text;
using WmsActors.Cli.Plots;
using WmsActors.Cli.Shell;
using WmsActors.Cli.Studies;

namespace WmsActors.Cli.Verbs;

internal static class ReproduceVerb
{
    public static Verb Create(Terminal terminal)
    {
        var folder = new Option<string>("--out") { Description = "The folder to write to.", HelpName = "dir", Required = true };
        var verb = new Verb("reproduce", "Recompute the paper's figures and its table of times, by simulation.",
            "wms reproduce --out paper")
        {
            folder,
        };
        verb.SetAction(arguments => Run(arguments.GetRequiredValue(folder), terminal));
        return verb;
    }

    private static void Run(string folder, Terminal terminal)
    {
        const double quickShare = 0.2, noisyShare = 0.5;
        using var progress = new ProgressBar(terminal, "Reproducing");
        (int Number, Func<Figure> Compute)[] figures =
        [
            (1, PaperFigures.Basis), (2, PaperFigures.WeightRatio), (4, PaperFigures.ConditionNumber),
                (5, PaperFigures.LineShapes),
            (6, PaperFigures.Harmonics), (7, PaperFigures.Objective), (8, PaperFigures.NoiseFreeError),
            (9, () => PaperFigures.NoisyError(share => progress.Report(quickShare + noisyShare * share))),
        ];
        foreach (var (index, (number, compute)) in figures.Index())
        {
            progress.Report(quickShare * index / figures.Length);
            var (figure, name) = (compute(), Path.Combine(folder, $"figure-{number}"));
            figure.SaveCsv($"{name}.csv");
            figure.SavePlot($"{name}.png");
            Wrote($"{name}.png and .csv");
        }

        List<MethodTiming> timings = [];
        foreach (var timing in PaperTiming.Measure())
        {
            timings.Add(timing);
            progress.Report(double.Lerp(quickShare + noisyShare, 1, timings.Count / (PaperSetup.Cases.Length + 2.0)));
        }

        SaveTable(Path.Combine(folder, "table-2.csv"), timings);
        Wrote(Path.Combine(folder, "table-2.csv"));

        void Wrote(string what)
        {
            progress.Clear();
            terminal.Out.WriteLine($"Wrote {Terminal.Printable(what)}");
        }
    }

    private static void SaveTable(string path, List<MethodTiming> timings)
    {
        var waveform = timings[0];
        var rows = timings.Select(row => $"{row.Method},{row.Seconds:G3},{waveform.Seconds / row.Seconds:0.0},"
            + $"{row.WorstError:G2},{row.PaperS},{waveform.PaperS / row.PaperS:0.0}\n");
        var text = "method,seconds,speed_up,worst_temperature_error,paper_seconds,paper_speed_up\n" + string.Concat(rows);
        OutputFile.Write(path, file => file.Write(Encoding.UTF8.GetBytes(text)));
    }
}
