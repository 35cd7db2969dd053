using ScottPlot;
using WmsActors.Cli.Shell;
using WmsActors.Formats;

namespace WmsActors.Cli.Plots;

/// <summary>Saves plots, one above the other, as PNG or SVG by the file's name.</summary>
internal static class PlotFile
{
    private const int Width = 1000;
    private const int UsualPanelHeight = 320;

    /// <summary>Lets a verb refuse the name before it does the work.</summary>
    public static void CheckName(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".PNG" or ".SVG"))
            throw new InputException($"{path}: a plot's name must end in .png or .svg.");
    }

    /// <summary>Disposes the panels.</summary>
    public static void Save(string path, params Plot[] panels) => Save(path, UsualPanelHeight, panels);

    /// <inheritdoc cref="Save(string, Plot[])"/>
    public static void Save(string path, int panelHeight, Plot[] panels)
    {
        CheckName(path);
        var size = new SkiaSharp.SKImageInfo(Width, panels.Length * panelHeight);
        OutputFile.Write(path, file =>
        {
            if (path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            {
                using var canvas = SkiaSharp.SKSvgCanvas.Create(size.Rect, file);
                Draw(canvas, panelHeight, panels);
                return;
            }

            using var surface = SkiaSharp.SKSurface.Create(size);
            Draw(surface.Canvas, panelHeight, panels);
            using var image = surface.Snapshot();
            using var png = image.Encode();
            png.SaveTo(file);
        });
    }

    private static void Draw(SkiaSharp.SKCanvas canvas, int panelHeight, Plot[] panels)
    {
        canvas.Clear(SkiaSharp.SKColors.White);
        foreach (var (index, panel) in panels.Index())
        {
            using (panel)
            {
                panel.RenderManager.ClearCanvasBeforeEachRender = false;
                panel.Render(canvas, new PixelRect(0, Width, (index + 1) * panelHeight, index * panelHeight));
            }
        }
    }
}
