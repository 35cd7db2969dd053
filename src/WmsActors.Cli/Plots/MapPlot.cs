using ScottPlot;
using WmsActors.Pipeline.Reading;
using WmsActors.Spectroscopy.Maps;

namespace WmsActors.Cli.Plots;

/// <summary>Temperature and each species over the plane, with the paths drawn on it and poorly covered cells faded.</summary>
internal static class MapPlot
{
    private const int PanelHeight = 760;

    public static void Save(string file, JournalMap journaled) => PlotFile.Save(file, PanelHeight,
    [
        .. journaled.Map.MoleFraction.Select(species => (Title: $"{species.Key} mole fraction", Values: species.Value))
            .Prepend((Title: "Temperature (K)", Values: journaled.Map.TemperatureK))
            .Where((panel, index) => index == 0 || panel.Values.Any(value => value is not null))
            .Select(panel => Draw(journaled, panel.Title, panel.Values)),
    ]);

    private static Plot Draw(JournalMap journaled, string title, ImmutableArray<double?> values)
    {
        var (map, grid, plot) = (journaled.Map, journaled.Map.Grid, new Plot());
        plot.Title($"{title} at {journaled.Time.UtcDateTime:yyyy-MM-dd HH:mm:ss}Z{(journaled.Simulated ? ", simulated" : "")}");
        plot.XLabel("x (cm)");
        plot.YLabel("y (cm)");
        plot.HideGrid();

        var (cells, alphas) = (new double[grid.Rows, grid.Columns], new byte[grid.Rows, grid.Columns]);
        for (var cell = 0; cell < grid.Cells; cell++)
        {
            var (row, column) = (grid.Rows - 1 - cell / grid.Columns, cell % grid.Columns);
            cells[row, column] = values[cell] ?? double.NaN;
            alphas[row, column] = (byte)(byte.MaxValue * Math.Clamp(map.Coverage[cell] / GasMap.PoorCoverage, 0.2, 1));
        }

        if (values.Any(value => value is not null))
        {
            var heat = plot.Add.Heatmap(cells);
            var (left, bottom) = grid.OriginCm;
            (heat.AlphaMap, heat.Colormap) = (alphas, new ScottPlot.Colormaps.Inferno());
            heat.Rectangle = new CoordinateRect(
                left, left + grid.Columns * grid.CellCm, bottom, bottom + grid.Rows * grid.CellCm);
            heat.Update();
            plot.Add.ColorBar(heat);
        }

        foreach (var ((_, path), used) in journaled.Paths.Zip(map.UsedPaths))
        {
            var line = plot.Add.Line(path.FromCm.X, path.FromCm.Y, path.ToCm.X, path.ToCm.Y);
            (line.Color, line.LinePattern) = used ? (Colors.LightGray.WithAlpha(0.6), LinePattern.Solid)
                : (Colors.Red, LinePattern.Dashed);
        }

        plot.Axes.Margins(0.02, 0.02);
        plot.Axes.SquareUnits();
        return plot;
    }
}
