using System.Text;
using WmsActors.Instruments.Drivers;

namespace WmsActors.Instruments.Emulators;

/// <summary>An instrument's side of its protocol. It knows nothing of sockets, and is used under its bench's lock.</summary>
internal abstract class EmulatedInstrument(EmulatedBench bench, string? serial)
{
    /// <summary>While set, it gives its name as that of another model.</summary>
    public bool IsImpostor { get; set; }

    /// <summary>Whether a second client has to wait for the first to leave.</summary>
    public virtual bool ServesOneClient => false;

    protected EmulatedBench Bench => bench;

    protected string Serial { get; } = serial is null
        ? Identity.EmulatedMark
        : $"{Identity.EmulatedMark}-{string.Concat(serial.Where(letter => letter is > ' ' and <= '~' and not ','))}";

    /// <summary>
    /// Takes a new client. The result is given the client's bytes as they come, and yields the replies to them.
    /// </summary>
    public abstract Func<byte[], IEnumerable<byte[]>> Accept();

    public abstract void PowerCycle();

    protected static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text);

    /// <summary>Runs one command, with the bench brought up to date before it and its effects felt after it.</summary>
    protected T Execute<T>(string command, Func<T> run)
    {
        bench.Advance();
        bench.Observer?.Invoke(this, command);
        try
        {
            return run();
        }
        finally
        {
            bench.Advance();
        }
    }
}
