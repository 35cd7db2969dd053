using System.Globalization;
using System.Text;
using WmsActors.Plant.Model;

namespace WmsActors.Instruments.Emulators;

/// <summary>
/// The LDC501's protocol: the lock, the small buffers, tokens, and error codes that come late and do not queue.
/// </summary>
internal sealed class Ldc501Emulator(EmulatedBench bench, LaserPlan laser)
    : EmulatedInstrument(bench, laser.Controller!.Link.Serial)
{
    private const int InputBytes = 64, OutputBytes = 256, InputOverflow = 1 << 1;
    private const double ErrorDelayS = 0.01;

    private static readonly string[] Endings = ["", "\r", "\n", "\r\n", "\n\r"];

    // Shared by all clients, as a half-sent line outlives its connection.
    private readonly StringBuilder _input = new();
    private readonly Dictionary<string, (int Code, double AtS)> _errors = [];
    private int _eventStatus;
    private bool _isUnlocked;

    public EmulatedController Controller { get; } = new(laser, bench.Pace);

    public override bool ServesOneClient => true;

    public override Func<byte[], IEnumerable<byte[]>> Accept()
    {
        _isUnlocked = false;
        return bytes => [.. bytes.SelectMany(Receive)];
    }

    public override void PowerCycle()
    {
        (_isUnlocked, _eventStatus) = (false, 0);
        _input.Clear();
        _errors.Clear();
        Controller.PowerCycle();
    }

    private static string Decimal(double value) => value.ToString("0.000", CultureInfo.InvariantCulture);

    private static double NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Refusal.BadFloat;

    private static int TokenIn(string text, string[] words) => int.TryParse(text, CultureInfo.InvariantCulture, out var number)
        ? number >= 0 && number < words.Length ? number : throw Refusal.BadIntegerToken
        : Array.IndexOf(words, text) is >= 0 and var place ? place : throw Refusal.UnknownToken;

    private byte[][] Receive(byte letter)
    {
        if (letter is not ((byte)'\r' or (byte)'\n'))
        {
            if (_input.Append((char)letter).Length > InputBytes)
            {
                _input.Clear();
                _eventStatus |= InputOverflow;
            }

            return [];
        }

        var commands = _input.ToString().Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        _input.Clear();
        var reply = string.Join(
            ';', commands.Select(command => Execute(command, () => Run(command.ToUpperInvariant()))).OfType<string>());
        return reply is "" ? [] : [Bytes(reply[..Math.Min(reply.Length, OutputBytes)] + Endings[Controller.Token("TERM")])];
    }

    private string? Run(string command)
    {
        var (name, rest) = command.Length < 4 ? (command, "") : (command[..4], command[4..].Trim());
        if (!_isUnlocked && name != "ULOC")
            return null;
        try
        {
            if (rest.StartsWith('?'))
                return Query(name) ?? throw (name is "*CLS" ? Refusal.IllegalQuery : Refusal.Undefined);
            Set(name, rest);
        }
        catch (Refusal refusal)
        {
            _errors[refusal.Register] = (refusal.Code, Bench.NowS + ErrorDelayS);
        }

        return null;
    }

    private string? Query(string name) => name switch
    {
        "*IDN" => $"Stanford_Research_Systems,{(IsImpostor ? "LDC502" : "LDC501")},s/n{Serial},ver2.00",
        "*OPC" => "1",
        "*ESR" => $"{Interlocked.Exchange(ref _eventStatus, 0)}",
        "ULOC" => _isUnlocked ? "1" : "0",
        "LCME" or "LEXE" => $"{TakeError(name)}",
        "LDEV" => $"{Controller.TakeEvents()}",
        "ILOC" => TokenReply(Controller.IsInterlockOpen ? 1 : 0, ["CLOSED", "OPEN"]),
        "RILD" => Decimal(Controller.CurrentMa),
        "RVLD" => Decimal(EmulatedController.VoltsAt(Controller.CurrentMa)),
        "TTRD" => Decimal(Controller.TemperatureC),
        _ when EmulatedController.Words.TryGetValue(name, out var words) => TokenReply(Controller.Token(name), words),
        _ => Controller.HasNumber(name) ? Decimal(Controller.Number(name)) : null,
    };

    private void Set(string name, string argument)
    {
        if (name == "*CLS")
        {
            _eventStatus = 0;
            Controller.TakeEvents();
            return;
        }

        var words = EmulatedController.Words.GetValueOrDefault(name);
        if (words is null && name != "ULOC" && !Controller.HasNumber(name))
        {
            throw name is "*IDN" or "LCME" or "LEXE" or "LDEV" or "ILOC" or "RILD" or "RVLD" or "TTRD"
                ? Refusal.IllegalSet
                : Refusal.Undefined;
        }

        if (argument is "" || argument.Contains(',', StringComparison.Ordinal))
            throw argument is "" ? Refusal.MissingArgument : Refusal.ExtraArgument;
        if (name == "ULOC")
            _isUnlocked = TokenIn(argument, ["0", "1"]) == 1;
        else if (words is not null && !Controller.TrySetToken(name, TokenIn(argument, words)))
            throw Refusal.NotCompatible;
        else if (words is null && !Controller.TrySetNumber(name, NumberIn(argument)))
            throw Refusal.IllegalValue;
    }

    private string TokenReply(int token, string[] words) => Controller.Token("TOKN") == 1 ? words[token] : $"{token}";

    private int TakeError(string register) =>
        _errors.TryGetValue(register, out var error) && error.AtS <= Bench.NowS && _errors.Remove(register) ? error.Code : 0;

    /// <param name="register">The query that reads the code: LCME for the parser's, LEXE for those of execution.</param>
    private sealed class Refusal(string register, int code) : Exception
    {
        public static Refusal Undefined => new("LCME", 2);

        public static Refusal IllegalQuery => new("LCME", 3);

        public static Refusal IllegalSet => new("LCME", 4);

        public static Refusal MissingArgument => new("LCME", 5);

        public static Refusal ExtraArgument => new("LCME", 6);

        public static Refusal BadFloat => new("LCME", 9);

        public static Refusal BadIntegerToken => new("LCME", 11);

        public static Refusal UnknownToken => new("LCME", 14);

        public static Refusal IllegalValue => new("LEXE", 1);

        public static Refusal NotCompatible => new("LEXE", 5);

        public string Register => register;

        public int Code => code;
    }
}
