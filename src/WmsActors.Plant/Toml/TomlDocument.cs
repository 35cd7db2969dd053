using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using WmsActors.Formats.Text;

namespace WmsActors.Plant.Toml;

/// <summary>Turns TOML text into tables whose values know their lines.</summary>
internal sealed partial class TomlDocument
{
    private const int MaxSyntaxErrors = 20;

    private readonly Mistakes _mistakes;
    private readonly HashSet<int> _brokenLines = [];

    private TomlDocument(Mistakes mistakes) => _mistakes = mistakes;

    /// <summary>Null after a syntax error that leaves the rest of the file in doubt.</summary>
    public static TomlTable? Parse(string text, Mistakes mistakes)
    {
        var document = new TomlDocument(mistakes);

        // No-break spaces come with text pasted from a web page or a word processor.
        return document.ParseAroundErrors(text.Replace('\u00A0', ' ').Split('\n')) is { } syntax ? document.Root(syntax) : null;
    }

    // A broken value is reported and replaced, so that the mistakes after it are found too.
    private DocumentSyntax? ParseAroundErrors(string[] lines)
    {
        while (_brokenLines.Count < MaxSyntaxErrors)
        {
            DocumentSyntax syntax;
            try
            {
                syntax = SyntaxParser.Parse(string.Join('\n', lines), "", validate: false);
            }
            catch (TomlException exception)
            {
                _mistakes.Add(
                    exception.Line ?? 1,
                    $"this is not valid TOML: {exception.Diagnostics.FirstOrDefault()?.Message ?? exception.Message}");
                return null;
            }

            if (!syntax.HasErrors)
                return syntax;

            var error = syntax.Diagnostics.Where(message => message.Kind == DiagnosticMessageKind.Error)
                .MinBy(message => message.Span.Start.Line)!;
            var index = Math.Clamp(error.Span.Start.Line, 0, lines.Length - 1);
            if (!_brokenLines.Add(index + 1))
                return null;

            _mistakes.Add(
                index + 1,
                $"{Wording.Quoted(lines[index].Trim())} is not valid TOML. {Hint(lines[index]) ?? error.Message.Split('\n')[0]}");
            if (KeyAndEquals().Match(lines[index]) is not { Success: true } key
                || lines[index].Count('[') > lines[index].Count(']'))
                return null;
            lines[index] = key.Value + "0";
        }

        return null;
    }

    private static string? Hint(string line) => line[KeyAndEquals().Match(line).Length..].Split('#')[0].Trim() switch
    {
        _ when !KeyAndEquals().IsMatch(line) => null,
        var value when value.AsSpan().ContainsAny("“”„‘’") => "Use straight quotes (\").",
        var value when value.Contains('\\', StringComparison.Ordinal) => "Write folders with / instead of \\.",
        var value when NumberWithComma().IsMatch(value) => "Write numbers with a decimal point, and no separator of thousands.",
        ['.', ..] => "Write a 0 before the decimal point.",
        [>= '0' and <= '9', ..] => "Write a plain number, such as 0.5 or 1e6: the key names the unit.",
        "True" or "False" or "TRUE" or "FALSE" => "Write true and false in lower case.",
        [var first, ..] when char.IsLetter(first) => "Put text in quotes.",
        [] => "The value is missing.",
        _ => null,
    };

    private TomlTable Root(DocumentSyntax syntax)
    {
        var root = new TomlTable();
        var headed = new HashSet<TomlTable>();
        Fill(root, syntax.KeyValues);
        foreach (var header in syntax.Tables)
        {
            var (names, line) = (Names(header.Name!), LineOf(header.Name!));
            var parent = Descend(root, names[..^1], line);
            var table = header is TableArraySyntax ? Append(parent, names[^1], line) : Descend(parent, names[^1..], line);
            if (!headed.Add(table))
            {
                var name = string.Join('.', names);
                _mistakes.Add(line, $"[{name}] is there twice. For a list of them, write each as [[{name}]].");
                table = new();
            }

            Fill(table, header.Items);
        }

        return root;
    }

    private TomlTable Fill(TomlTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var (names, line) = (Names(pair.Key!), LineOf(pair.Key!));
            Set(
                Descend(table, names[..^1], line),
                names[^1],
                new(line, _brokenLines.Contains(line) ? null : ValueOf(pair.Value!)));
        }

        return table;
    }

    private object ValueOf(ValueSyntax value) => value switch
    {
        StringValueSyntax text => text.Value ?? "",
        IntegerValueSyntax integer => integer.Value,
        FloatValueSyntax number => number.Value,
        BooleanValueSyntax flag => flag.Value,
        ArraySyntax array => array.Items.Select(item => new TomlNode(LineOf(item.Value!), ValueOf(item.Value!))).ToList(),
        InlineTableSyntax table => Fill(new(), table.Items.Select(item => item.KeyValue!)),
        _ => value,
    };

    private TomlTable Descend(TomlTable table, string[] names, int line)
    {
        foreach (var name in names)
        {
            table = table.GetValueOrDefault(name)?.Value switch
            {
                TomlTable inner => inner,
                List<TomlNode> and [.., { Value: TomlTable last }] => last,
                _ => Set(table, name, line, new TomlTable()),
            };
        }

        return table;
    }

    private TomlTable Append(TomlTable parent, string name, int line)
    {
        var table = new TomlTable();
        (parent.GetValueOrDefault(name)?.Value as List<TomlNode> ?? Set(parent, name, line, new List<TomlNode>())).Add(
            new(line, table));
        return table;
    }

    private T Set<T>(TomlTable table, string name, int line, T value)
    {
        Set(table, name, new(line, value));
        return value;
    }

    private void Set(TomlTable table, string name, TomlNode node)
    {
        if (!table.TryAdd(name, node))
            _mistakes.Add(node.Line, $"{Wording.Quoted(name)} is already set on line {table[name].Line}. Keep one.");
    }

    private static string[] Names(KeySyntax key) =>
        [.. key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key)
            .Select(part => (part as BareKeySyntax)?.Key?.Text ?? (part as StringValueSyntax)?.Value ?? "")];

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    [GeneratedRegex(@"^\s*[A-Za-z0-9_.-]+\s*=")]
    private static partial Regex KeyAndEquals();

    [GeneratedRegex(@"^[-+]?[\d.]+,\d")]
    private static partial Regex NumberWithComma();
}
