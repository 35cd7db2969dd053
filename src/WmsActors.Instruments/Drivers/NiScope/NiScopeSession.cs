using System.Text;
using WmsActors.Instruments.Devices;

namespace WmsActors.Instruments.Drivers.NiScope;

/// <summary>The one owner of a session's handle. It turns the library's statuses into messages.</summary>
internal sealed class NiScopeSession : IDisposable
{
    // error_message takes no size, and writes up to 256 bytes.
    private const int TextBytes = 1024;

    private bool _isClosed;

    public NiScopeSession(NiScopeLibrary library, string resource)
    {
        Library = library;
        Require(library.InitWithOptions(resource, idQuery: 1, reset: 1, options: "", out var handle), $"open {resource}");
        Handle = handle;
    }

    public NiScopeLibrary Library { get; }

    public uint Handle { get; }

    /// <summary>
    /// Throws for an error. A warning, such as of an overload, passes: the demodulator finds clipping by itself.
    /// </summary>
    public void Require(int status, string what)
    {
        if (status >= 0)
            return;
        var text = new byte[TextBytes];
        if (Library.GetError(Handle, out var code, text.Length, text) < 0 || code != status)
            Library.ErrorMessage(Handle, status, text);
        throw new DeviceException($"NI-SCOPE could not {what}: {Decode(text)} (0x{status:X8})");
    }

    public int Integer(NiScopeProperty property, string channel = "")
    {
        Require(Library.GetInt32(Handle, channel, property, out var value), $"read {property}");
        return value;
    }

    public double Real(NiScopeProperty property, string channel = "")
    {
        Require(Library.GetReal64(Handle, channel, property, out var value), $"read {property}");
        return value;
    }

    public bool Flag(NiScopeProperty property)
    {
        Require(Library.GetBoolean(Handle, "", property, out var value), $"read {property}");
        return value != 0;
    }

    public string Text(NiScopeProperty property)
    {
        var text = new byte[TextBytes];
        Require(Library.GetString(Handle, "", property, text.Length, text), $"read {property}");
        return Decode(text);
    }

    public void Set(NiScopeProperty property, int value)
    {
        Require(Library.SetInt32(Handle, "", property, value), $"set {property}");
        if (Integer(property) is var read && read != value)
            throw new DeviceException($"{property} should be {value}, and reads back as {read}");
    }

    public void Enable(NiScopeProperty property)
    {
        Require(Library.SetBoolean(Handle, "", property, 1), $"set {property}");
        if (!Flag(property))
            throw new DeviceException($"{property} should be true, and reads back as false");
    }

    public void Dispose()
    {
        if (!Interlocked.Exchange(ref _isClosed, true))
            Library.Close(Handle);
    }

    private static string Decode(byte[] text) =>
        Encoding.Latin1.GetString([.. text.TakeWhile(letter => letter != 0)]).ReplaceLineEndings(" ").Trim();
}
