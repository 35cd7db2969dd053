using System.Text;
using ScottPlot;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Text;

namespace WmsActors.Cli.Plots;

/// <summary>One set of points in a panel.</summary>
/// <param name="Colour">Its place in the palette; by default its place in the panel.</param>
internal sealed record Curve(string Name, (double X, double Y)[] Points, bool Dots = false, int? Colour = null)
{
    public static Curve Of(string name, IEnumerable<double> across, Func<double, double> up) =>
        new(name, [.. across.Select(x => (x, up(x)))]);
}

internal sealed record Panel(string Title, string Across, string Up, IReadOnlyList<Curve> Curves, bool Logarithmic = false);

/// <summary>Panels of curves, which can be drawn or written out as numbers.</summary>
internal sealed record Figure(params IReadOnlyList<Panel> Panels)
{
    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    public void SavePlot(string path) => PlotFile.Save(path, [.. Panels.Select(Draw)]);

    /// <summary>One row a point.</summary>
    public void SaveCsv(string path) => OutputFile.Write(path, file =>
    {
        using var csv = new StreamWriter(file, new UTF8Encoding(false), leaveOpen: true);
        csv.Write("panel,series,x_name,x,y_name,y\n");
        foreach (var panel in Panels)
        {
            var (across, up) = (CsvText.Cell(panel.Across), CsvText.Cell(panel.Up));
            foreach (var series in panel.Curves)
            {
                foreach (var (x, y) in Drawable(series, logarithmic: false))
                    csv.Write($"{CsvText.Cell(panel.Title)},{CsvText.Cell(series.Name)},{across},{x},{up},{y}\n");
            }
        }
    });

    private static Plot Draw(Panel panel)
    {
        var plot = new Plot();
        plot.Title(panel.Title);
        plot.XLabel(panel.Across);
        plot.YLabel(panel.Up);
        foreach (var (index, series) in panel.Curves.Index())
        {
            var curve = plot.Add.Scatter(
                Drawable(series, panel.Logarithmic).Select(point => new Coordinates(point.X, point.Y)).ToArray(),
                    Palette.GetColor(series.Colour ?? index));
            (curve.LegendText, curve.LineWidth, curve.MarkerSize) = (series.Name, series.Dots ? 0 : 1.5f, series.Dots ? 5 : 0);
        }

        // The default labels drop the decimals of a wavenumber.
        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { LabelFormatter = x => $"{x:0.####}" };
        if (panel.Logarithmic)
        {
            plot.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
            {
                IntegerTicksOnly = true,
                MinorTickGenerator = new ScottPlot.TickGenerators.LogMinorTickGenerator(),
                LabelFormatter = power => $"1e{power:0}",
            };
        }

        if (panel.Curves.Any(series => series.Name.Length > 0))
            plot.ShowLegend(Edge.Right);
        plot.Axes.Margins(0.02, 0.1);
        return plot;
    }

    private static IEnumerable<(double X, double Y)> Drawable(Curve series, bool logarithmic) => series.Points
        .Select(point => (point.X, Y: logarithmic ? Math.Log10(point.Y) : point.Y)).Where(point => double.IsFinite(point.Y));
}
