using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace WmsActors.Instruments.Emulators;

/// <summary>A command that an instrument refuses, with the entry that it leaves in the error queue.</summary>
internal sealed class ScpiException(int code, string text) : Exception($"{code},\"{text}\"")
{
    public static ScpiException BadParameter => new(-224, "Illegal parameter value");

    public static ScpiException Conflict => new(-221, "Settings conflict");
}

/// <param name="Channel">The header's numeric suffix; 1 if it has none.</param>
/// <param name="Block">The definite-length block that follows the arguments, if any.</param>
internal sealed partial record ScpiCall(int Channel, string[] Arguments, byte[]? Block)
{
    public string Text(int place = 0) =>
        place < Arguments.Length ? Arguments[place] : throw new ScpiException(-109, "Missing parameter");

    /// <summary>Which of these keywords, written as in a manual, the argument is; in its short form.</summary>
    public string Keyword(params string[] keywords) =>
        keywords.Where(keyword => Text() == ShortForm(keyword) || Text().Equals(keyword, StringComparison.OrdinalIgnoreCase))
            .Select(ShortForm).FirstOrDefault() ?? throw ScpiException.BadParameter;

    public bool Switch() => Keyword("ON", "OFF", "1", "0") is "ON" or "1";

    /// <summary>MIN and MAX are the infinities, which clamping then brings into range.</summary>
    public double Number(int place = 0)
    {
        if (Text(place) is "MIN" or "MINIMUM" or "MAX" or "MAXIMUM")
            return Text(place)[1] == 'I' ? double.NegativeInfinity : double.PositiveInfinity;
        var match = Quantity().Match(Text(place));
        var scale = match.Groups["unit"].Value switch
        {
            "MHZ" => 1e6,
            "KHZ" => 1e3,
            "MV" or "MVPP" or "MVDC" => 1e-3,
            "UHZ" => 1e-6,
            _ => 1,
        };
        return match.Success
            ? double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture) * scale
            : throw ScpiException.BadParameter;
    }

    public static string ShortForm(string keyword) => string.Concat(keyword.Where(letter => !char.IsLower(letter)));

    [GeneratedRegex(@"\A(?<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]{1,3})?)\s*(?<unit>[UKM]?HZ|M?V(?:PP|DC)?|)\z")]
    private static partial Regex Quantity();
}

/// <summary>SCPI as instruments speak it: long and short keywords, optional ones, blocks, and an error queue.</summary>
internal abstract partial class ScpiInstrument(EmulatedBench bench, string? serial, string ending)
    : EmulatedInstrument(bench, serial)
{
    private const int MaxLineBytes = 1 << 18, MaxErrors = 20, Channels = 2;

    private readonly List<(Regex Header, Action<ScpiCall>? Set, Func<ScpiCall, object>? Query)> _commands = [];
    private readonly Queue<string> _errors = new();

    protected int ErrorCount => _errors.Count;

    public override Func<byte[], IEnumerable<byte[]>> Accept()
    {
        var pending = new List<byte>();
        return bytes =>
        {
            var replies = new List<byte[]>();
            pending.AddRange(bytes);
            while (TakeLine(pending) is var (line, block))
            {
                foreach (var command in line.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
                    replies.AddRange(Execute(command, () => Run(command.ToUpperInvariant(), block)));
            }

            if (pending.Count > MaxLineBytes)
            {
                pending.Clear();
                Log(new(-363, "Input buffer overrun"));
            }

            return replies;
        };
    }

    public override void PowerCycle() => ClearErrors();

    protected void ClearErrors() => _errors.Clear();

    protected string NextError() => _errors.TryDequeue(out var error) ? error : "0,\"No error\"";

    /// <param name="header">As in a manual, with # for a channel: <c>[:SOURce#]:FREQuency[:FIXed]</c>.</param>
    /// <param name="query">Gives text, or the bytes of a block.</param>
    protected void Define(string header, Action<ScpiCall>? set, Func<ScpiCall, object>? query = null)
    {
        var pattern = HeaderPart().Replace(header, part => part.Value switch
        {
            "[" => "(?:",
            "]" => ")?",
            "#" => "(?<channel>[0-9])?",
            "*" => @":\*",
            var keyword => $"(?:{ScpiCall.ShortForm(keyword)}|{keyword.ToUpperInvariant()})",
        });
        _commands.Add((new($@"\A{pattern}\z"), set, query));
    }

    private static (string Line, byte[]? Block)? TakeLine(List<byte> pending)
    {
        var bytes = CollectionsMarshal.AsSpan(pending);
        var (textEnd, blockStart, blockLength) = (bytes.IndexOfAny((byte)'\n', (byte)'#'), 0, 0);
        if (textEnd < 0)
            return null;
        if (bytes[textEnd..] is [(byte)'#', >= (byte)'1' and <= (byte)'9' and var digits, .. var rest]
            && rest.Length >= digits - '0'
            && int.TryParse(rest[..(digits - '0')], NumberStyles.None, CultureInfo.InvariantCulture, out blockLength))
            blockStart = textEnd + 2 + digits - '0';

        var searchFrom = Math.Min(Math.Max(textEnd, blockStart + blockLength), bytes.Length);
        if (bytes[searchFrom..].IndexOf((byte)'\n') is not (>= 0 and var lineEnd))
            return null;
        var line = blockStart > 0
            ? (Encoding.Latin1.GetString(bytes[..textEnd]), bytes.Slice(blockStart, blockLength).ToArray())
            : (Encoding.Latin1.GetString(bytes[..(searchFrom + lineEnd)]), (byte[]?)null);
        pending.RemoveRange(0, searchFrom + lineEnd + 1);
        return line;
    }

    [GeneratedRegex(@"[\[\]#*]|[A-Za-z][A-Za-z0-9]*")]
    private static partial Regex HeaderPart();

    // A query that fails gets no reply at all.
    private byte[][] Run(string command, byte[]? block)
    {
        var parts = command.Split([' ', '\t'], 2, StringSplitOptions.TrimEntries);
        var isQuery = parts[0].EndsWith('?');
        var header = ":" + (isQuery ? parts[0][..^1] : parts[0]).TrimStart(':');
        try
        {
            var (pattern, set, query) = _commands.Find(known => known.Header.IsMatch(header));
            if ((isQuery ? (Delegate?)query : set) is null)
                throw new ScpiException(-113, "Undefined header");
            var channel = pattern.Match(header).Groups["channel"] is { Success: true, Value: [var digit] } ? digit - '0' : 1;
            if (channel is < 1 or > Channels)
                throw new ScpiException(-114, "Header suffix out of range");

            var call =
                new ScpiCall(channel, parts is [_, var list] ? list.Split(',', StringSplitOptions.TrimEntries) : [], block);
            if (isQuery)
                return [Reply(query!(call))];
            set!(call);
        }
        catch (ScpiException error)
        {
            Log(error);
        }

        return [];
    }

    private byte[] Reply(object value) => value is byte[] block
        ? [.. Bytes($"#{$"{block.Length}".Length}{block.Length}"), .. block, .. Bytes(ending)]
        : Bytes((value is bool on ? on ? "ON" : "OFF" : value) + ending);

    private void Log(ScpiException error)
    {
        if (_errors.Count < MaxErrors)
            _errors.Enqueue(error.Message);
    }
}
