namespace WmsActors.ControlRoom;

/// <summary>Where and how a node serves its page and API.</summary>
public sealed record HttpOptions
{
    public const string DefaultUrl = "http://127.0.0.1:5080";
    public const string TokenVariable = "WMS_HTTP_TOKEN";

    /// <summary>As the user gave it. Null for <see cref="DefaultUrl"/>, or any free port if that one is taken.</summary>
    public string? Url { get; init; }

    /// <summary>A folder with tls.crt and tls.key, which an https address needs.</summary>
    public string? TlsDirectory { get; init; }

    /// <summary>Wins over <see cref="Token"/>. With neither, the token is the one in the data folder.</summary>
    public string? TokenFile { get; init; }

    /// <summary>The value of <see cref="TokenVariable"/>.</summary>
    public string? Token { get; init; }

    /// <summary>Leaves out the token.</summary>
    public override string ToString() => Url ?? DefaultUrl;
}
