namespace WmsActors.Plant.Toml;

/// <summary>A TOML value and its line.</summary>
/// <param name="Value">
/// A string, long, double, bool, list of nodes or <see cref="TomlTable"/>; anything else is a value that no key takes,
/// and null one whose syntax error has been reported.
/// </param>
internal sealed record TomlNode(int Line, object? Value);

/// <summary>A table, whether it was written with a header, inline or with dotted keys.</summary>
internal sealed class TomlTable() : Dictionary<string, TomlNode>(StringComparer.Ordinal);
