namespace WmsActors.Plant.Toml;

/// <summary>The values that a number in the plant file may take. NaN and the infinities are never among them.</summary>
internal readonly record struct Bounds(double Min, double Max, bool ExcludesMin = false)
{
    public static Bounds Fraction { get; } = new(0, 1);

    public static Bounds TemperatureK { get; } = new(100, 5000);

    public static Bounds Positive(double max) => new(0, max, ExcludesMin: true);

    public static Bounds Within(double size) => new(-size, size);

    public bool Contains(double value) => (ExcludesMin ? value > Min : value >= Min) && value <= Max;

    public override string ToString() => ExcludesMin ? $"above {Min} and at most {Max}" : $"from {Min} to {Max}";
}
