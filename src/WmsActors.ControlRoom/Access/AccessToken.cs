using System.Security.Cryptography;
using System.Text;
using WmsActors.Formats;

namespace WmsActors.ControlRoom.Access;

/// <summary>The secret that a client shows to change anything, and to read from beyond loopback.</summary>
internal sealed class AccessToken
{
    public const string FileName = "http-token";

    private const int ShortestLength = 16, LongestLength = 512;

    private readonly byte[] _digest;

    private AccessToken(string value, string source) => (Value, Source, _digest) = (value, source, DigestOf(value));

    public string Value { get; }

    /// <summary>The file or variable in which an operator finds it.</summary>
    public string Source { get; }

    /// <exception cref="InputException">The file cannot be read, or what was given is no token.</exception>
    public static AccessToken? Given(HttpOptions options)
    {
        if (options.TokenFile is not { } file)
            return options.Token is null ? null : Checked(options.Token, HttpOptions.TokenVariable);
        try
        {
            return Read(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--http-token-file '{file}' cannot be read: {error.Message}", error);
        }
    }

    /// <summary>The data folder's own token, which is made when there is none and then outlives restarts.</summary>
    public static AccessToken OfFolder(string dataDirectory)
    {
        var file = Path.Combine(dataDirectory, FileName);
        if (File.Exists(file) && new FileInfo(file).Length > 0)
            return Read(file);
        var token = Generate(file);
        PrivateFile.Write(file, token.Value);
        return token;
    }

    public static AccessToken Generate(string source) => new(RandomNumberGenerator.GetHexString(40, lowercase: true), source);

    /// <summary>Takes the same time however much of the token is right.</summary>
    public bool Matches(string shown) => CryptographicOperations.FixedTimeEquals(_digest, DigestOf(shown));

    private static byte[] DigestOf(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private static AccessToken Read(string file)
    {
        using var reader = new StreamReader(file);
        var start = new char[2 * LongestLength];
        return Checked(new(start, 0, reader.ReadBlock(start)), file);
    }

    private static AccessToken Checked(string text, string source) =>
        text.Trim() is { Length: >= ShortestLength and <= LongestLength } value && value.All(letter => letter is > ' ' and <= '~')
            ? new(value, source)
            : throw new InputException(
                $"{source} must hold a token of {ShortestLength} to {LongestLength} ASCII characters without spaces, and " +
                "nothing else. 'openssl rand -hex 20' makes one.");
}
