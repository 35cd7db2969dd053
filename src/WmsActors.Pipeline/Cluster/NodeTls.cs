using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Transport.DotNetty;
using Microsoft.Extensions.Logging;
using WmsActors.Formats;

namespace WmsActors.Pipeline.Cluster;

/// <summary>Mutual TLS that trusts the plant's own authority, and not those of the operating system.</summary>
internal static class NodeTls
{
    /// <exception cref="InputException">A file is missing or unreadable, or the node's certificate would be refused.</exception>
    public static DotNettySslSetup Load(string directory, ILogger log)
    {
        var (authorityFile, certificateFile, keyFile) = (In("ca.crt"), In("tls.crt"), In("tls.key"));
        try
        {
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(authorityFile);

            // Windows cannot use a key that was loaded from PEM for TLS until it has been through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            var certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
            if (ProblemWith(certificate, authorities) is { } problem)
                throw new InputException($"{certificateFile} is not valid under {authorityFile}: {problem}. Issue a new one.");

            return new(certificate, suppressValidation: false, requireMutualAuthentication: true, (peer, _, address, _, _) =>
            {
                var refusal = peer is null ? "it has no certificate" : ProblemWith(peer, authorities);
                if (refusal is not null)
                    log.PeerRefused(address[..Math.Max(0, address.LastIndexOf(':'))], refusal); // The port differs each time.
                return refusal is null;
            });
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"--tls {directory}: {error.Message} The folder must hold ca.crt, tls.crt and tls.key in PEM form.", error);
        }

        string In(string name) => Path.Combine(directory, name);
    }

    private static string? ProblemWith(X509Certificate2 certificate, X509Certificate2Collection authorities)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate)
            ? null
            : string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
    }
}
