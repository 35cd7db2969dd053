namespace WmsActors.Spectroscopy.Maps;

/// <summary>Square cells, row by row from the lowest y.</summary>
/// <param name="OriginCm">The corner with the lowest x and y.</param>
/// <param name="CellCm">The side of a cell.</param>
/// <param name="Columns">Cells along x.</param>
/// <param name="Rows">Cells along y.</param>
public sealed record MapGrid(PlanePoint OriginCm, double CellCm, int Columns, int Rows)
{
    private const int CellsAlongLongerSide = 40, FewestCells = 4;

    /// <summary>The number of cells.</summary>
    public int Cells => Columns * Rows;

    internal double LongerSideCm => CellCm * Math.Max(Columns, Rows);

    /// <summary>The middle of a cell, in cm.</summary>
    public PlanePoint CenterOf(int cell) =>
        new(OriginCm.X + (cell % Columns + 0.5) * CellCm, OriginCm.Y + (cell / Columns + 0.5) * CellCm);

    internal static MapGrid Around(IReadOnlyCollection<PlanePoint> points)
    {
        double left = points.Min(point => point.X), width = points.Max(point => point.X) - left;
        double bottom = points.Min(point => point.Y), height = points.Max(point => point.Y) - bottom;
        var cellCm = Math.Max(width, height) / CellsAlongLongerSide;
        int Count(double sideCm) => Math.Max(FewestCells, (int)Math.Ceiling(sideCm / cellCm - 1e-6));
        var (columns, rows) = (Count(width), Count(height));
        return new(new(left + (width - columns * cellCm) / 2, bottom + (height - rows * cellCm) / 2), cellCm, columns, rows);
    }
}
