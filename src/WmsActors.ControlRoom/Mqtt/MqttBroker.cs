using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using WmsActors.Formats;

namespace WmsActors.ControlRoom.Mqtt;

/// <summary>Where to publish, and as whom. Neither <see cref="ToString"/> nor any error shows the credentials.</summary>
public sealed class MqttBroker
{
    public const string UserVariable = "WMS_MQTT_USERNAME";
    public const string PasswordVariable = "WMS_MQTT_PASSWORD";

    private const string DefaultPrefix = "wms";
    private const int MaxPrefixLength = 200;

    private readonly Uri _url;
    private readonly string? _user, _password;
    private readonly X509Certificate2Collection? _authorities;

    private MqttBroker(Uri url, string? user, string? password, string prefix, X509Certificate2Collection? authorities) =>
        (_url, _user, _password, Prefix, _authorities) = (url, user, password, prefix, authorities);

    /// <summary>The first levels of every topic.</summary>
    internal string Prefix { get; }

    /// <summary>Whether a password would cross a network unencrypted.</summary>
    internal bool ExposesPassword => _password is not null && !IsSecure && !_url.IsLoopback;

    private bool IsSecure => _url.Scheme == "mqtts";

    private int Port => _url.Port >= 0 ? _url.Port : IsSecure ? 8883 : 1883;

    /// <param name="url"><c>mqtt[s]://[USER[:PASSWORD]@]HOST[:PORT][/PREFIX]</c></param>
    /// <param name="authorityFile">PEM certificates to trust instead of the operating system's.</param>
    /// <param name="environment">Gives the credentials that the URL does not.</param>
    /// <exception cref="InputException">The URL or the file cannot be used.</exception>
    public static MqttBroker Parse(string url, string? authorityFile, Func<string, string?> environment)
    {
        // A password with a raw / ? or # would be taken for a port and a path, and then be shown as those.
        if (!Uri.TryCreate(url, UriKind.Absolute, out var parsed)
            || parsed is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, Port: not 0, Query: "", Fragment: "" }
            || parsed.AbsolutePath.Contains('@', StringComparison.Ordinal))
        {
            throw new InputException("--mqtt is not a URL such as mqtt://HOST:1883 or mqtts://USER@HOST:8883/PREFIX. "
                + $"Percent-encode a password's / ? # and @, or give it in {PasswordVariable}.");
        }

        var prefix = Uri.UnescapeDataString(parsed.AbsolutePath).Trim('/') is { Length: > 0 } stated ? stated : DefaultPrefix;
        if (prefix.Length > MaxPrefixLength
            || !prefix.All(letter => char.IsLetterOrDigit(letter) || letter is '/' or '-' or '_' or '.'))
            throw new InputException($"--mqtt: a topic prefix has at most {MaxPrefixLength} letters, digits, and / - _ or '.'.");

        var credentials = parsed.UserInfo.Split(':', 2);
        string? Credential(int index, string variable) =>
            credentials.ElementAtOrDefault(index) is { Length: > 0 } given ? Uri.UnescapeDataString(given)
            : environment(variable) is { Length: > 0 } set ? set
            : null;
        var (user, password) = (Credential(0, UserVariable), Credential(1, PasswordVariable));
        if (user is null && password is not null)
            throw new InputException($"--mqtt: there is a password and no user. Give mqtt://USER@HOST, or set {UserVariable}.");
        if (authorityFile is not null && parsed.Scheme != "mqtts")
            throw new InputException("--mqtt-ca is for TLS. Give --mqtt a URL that starts with mqtts://.");
        return new(parsed, user, password, prefix, authorityFile is null ? null : ReadAuthorities(authorityFile));
    }

    public override string ToString() => FormattableString.Invariant($"{_url.Scheme}://{_url.Host}:{Port}");

    /// <param name="refused">Told why the broker's certificate is refused, which the handshake's own error does not say.</param>
    internal MqttClientOptionsBuilder Options(Action<string> refused)
    {
        var options = new MqttClientOptionsBuilder().WithTcpServer(_url.IdnHost, Port);
        if (_user is not null)
            options.WithCredentials(_user, _password);
        if (!IsSecure)
            return options;

        return options.WithTlsOptions(tls =>
        {
            tls.UseTls().WithTargetHost(_url.IdnHost).WithRevocationMode(X509RevocationMode.NoCheck);
            tls.WithCertificateValidationHandler(shown =>
            {
                if (shown.SslPolicyErrors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch))
                    refused($"its certificate is not for {_url.Host}");
                else if (shown.SslPolicyErrors != SslPolicyErrors.None)
                    refused("its certificate has expired or is from an unknown authority; --mqtt-ca names your own");
                return shown.SslPolicyErrors == SslPolicyErrors.None;
            });
            if (_authorities is not null)
                tls.WithTrustChain(_authorities);
        });
    }

    private static X509Certificate2Collection ReadAuthorities(string file)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(file);
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"--mqtt-ca {file}: {error.Message}", error);
        }

        return authorities.Count > 0
            ? authorities
            : throw new InputException($"--mqtt-ca {file} holds no certificate. Give the broker's authority in PEM form.");
    }
}
