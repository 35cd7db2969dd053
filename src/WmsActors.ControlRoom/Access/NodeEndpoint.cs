using System.Security.Cryptography;
using System.Text.Json;
using WmsActors.Formats;

namespace WmsActors.ControlRoom.Access;

/// <summary>How a command on the same machine reaches a running node, which leaves this in its data folder.</summary>
/// <param name="CertificateSha256">The one certificate to trust, when the node speaks TLS.</param>
public sealed record NodeEndpoint(Uri Url, string Token, string? CertificateSha256)
{
    private const string FileName = "http-endpoint.json";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>A node that was killed leaves its file behind, so the connection may still be refused.</summary>
    /// <exception cref="InputException">No node serves HTTP from this folder, or it is another user's.</exception>
    public static NodeEndpoint Find(string dataDirectory)
    {
        var file = Path.Combine(dataDirectory, FileName);
        try
        {
            return JsonSerializer.Deserialize<NodeEndpoint>(File.ReadAllBytes(file), Json) ?? throw new JsonException();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(
                $"no node is running on {dataDirectory}, or it has --http off. Give the --data that 'wms run' was given.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InputException($"{file} cannot be read. Run this as the user that runs the node.", error);
        }
        catch (JsonException error)
        {
            throw new InputException($"{file} is damaged. Restart the node, which writes it anew.", error);
        }
    }

    /// <summary>A client that has the node's address and sends its token.</summary>
    public HttpClient CreateClient()
    {
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        if (CertificateSha256 is not null)
        {
            handler.SslOptions.RemoteCertificateValidationCallback =
                (_, shown, _, _) => shown?.GetCertHashString(HashAlgorithmName.SHA256) == CertificateSha256;
        }

        return new(handler) { BaseAddress = Url, DefaultRequestHeaders = { Authorization = new("Bearer", Token) } };
    }

    /// <summary>Leaves out the token.</summary>
    public override string ToString() => Url.ToString();

    internal static void Withdraw(string dataDirectory) => File.Delete(Path.Combine(dataDirectory, FileName));

    internal void Publish(string dataDirectory) =>
        PrivateFile.Write(Path.Combine(dataDirectory, FileName), JsonSerializer.Serialize(this, Json));
}
