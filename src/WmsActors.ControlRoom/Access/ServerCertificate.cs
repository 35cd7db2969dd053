using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using WmsActors.Formats;

namespace WmsActors.ControlRoom.Access;

/// <summary>The certificate that browsers are shown, and the intermediate ones that follow it in its file.</summary>
internal sealed record ServerCertificate(X509Certificate2 Own, X509Certificate2Collection Chain) : IDisposable
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    public string Sha256 => Own.GetCertHashString(HashAlgorithmName.SHA256);

    /// <exception cref="InputException">A file is missing or unreadable, or the certificate is not a server's.</exception>
    public static ServerCertificate Load(string directory)
    {
        var file = Path.Combine(directory, "tls.crt");
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(file);
            using var pem = X509Certificate2.CreateFromPemFile(file, Path.Combine(directory, "tls.key"));
            if (pem.Extensions.OfType<X509EnhancedKeyUsageExtension>().Any(
                usage => usage.EnhancedKeyUsages[ServerAuthentication] is null))
            {
                throw new InputException($"{file} is not for servers. Issue one whose extended key usage has serverAuth.");
            }

            // Windows cannot use a key that was loaded from PEM for TLS until it has been through PKCS #12.
            return new(X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), chain);
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"--http-tls {directory}: {error.Message} The folder must hold tls.crt and tls.key in PEM form.", error);
        }
    }

    public void Dispose() => Own.Dispose();
}
