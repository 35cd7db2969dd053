using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor.Setup;
using Microsoft.Extensions.Logging;
using WmsActors.Formats;

namespace WmsActors.Pipeline.Cluster;

/// <summary>Mutual TLS that trusts the plant's own authority, and not those of the operating system.</summary>
internal sealed class NodeTls(X509Certificate2 certificate, X509Certificate2Collection authorities, ILogger log) : Setup
{
    private readonly SslStreamCertificateContext _own = SslStreamCertificateContext.Create(certificate, null, offline: true);

    /// <exception cref="InputException">A file is missing or unreadable, or the node's certificate would be refused.</exception>
    public static NodeTls Load(string directory, ILogger log)
    {
        var (authorityFile, certificateFile, keyFile) = (In("ca.crt"), In("tls.crt"), In("tls.key"));
        try
        {
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(authorityFile);

            // Windows cannot use a key that was loaded from PEM for TLS until it has been through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            var certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
            return ProblemWith(certificate, authorities) is { } problem
                ? throw new InputException($"{certificateFile} is not valid under {authorityFile}: {problem}. Issue a new one.")
                : new(certificate, authorities, log);
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"--tls {directory}: {error.Message} The folder must hold ca.crt, tls.crt and tls.key in PEM form.", error);
        }

        string In(string name) => Path.Combine(directory, name);
    }

    /// <summary>Shakes hands, and fails unless the peer shows a certificate from one of the authorities.</summary>
    public async Task<Stream> SecureAsync(Socket socket, bool asServer, CancellationToken cancellation)
    {
        socket.NoDelay = true;
        var peer = ((IPEndPoint)socket.RemoteEndPoint!).Address;
        var stream = new SslStream(new NetworkStream(socket, ownsSocket: true), false, (_, shown, _, _) => Accepts(shown, peer));
        try
        {
            var handshake = asServer
                ? stream.AuthenticateAsServerAsync(
                    new()
                    {
                        ServerCertificateContext = _own,
                        ClientCertificateRequired = true,
                        CertificateChainPolicy = Policy(authorities)
                    },
                    cancellation)
                : stream.AuthenticateAsClientAsync(
                    new() { TargetHost = "", ClientCertificateContext = _own, CertificateChainPolicy = Policy(authorities) },
                    cancellation);
            await handshake.ConfigureAwait(false);
            return stream;
        }
        catch
        {
            await stream.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    private static X509ChainPolicy Policy(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    private static string? ProblemWith(X509Certificate2 certificate, X509Certificate2Collection authorities)
    {
        using var chain = new X509Chain { ChainPolicy = Policy(authorities) };
        return chain.Build(certificate)
            ? null
            : string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
    }

    private bool Accepts(X509Certificate? shown, IPAddress peer)
    {
        var refusal = shown is X509Certificate2 theirs ? ProblemWith(theirs, authorities) : "it has no certificate";
        if (refusal is not null)
            log.PeerRefused(peer.ToString(), refusal);
        return refusal is null;
    }
}
