using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;
using WmsActors.ControlRoom.Mqtt;
using WmsActors.Formats;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Journal;
using static WmsActors.Clients.Tests.Support.FedBoard;
using static WmsActors.Clients.Tests.Support.Waiting;

namespace WmsActors.Clients.Tests;

/// <summary>Against MQTTnet's own broker, in the test's process.</summary>
public sealed class MqttTests : IDisposable
{
    private const string Password = "s3cr3t/#@:";
    private const string Odd = "$a/+ #é%", OddLevel = "%24a%2F%2B%20%23%C3%A9%25";

    private readonly FedBoard _fed = new(Path("a"), Path(Odd));
    private readonly TempFolder _folder = new();
    private readonly ConcurrentQueue<(string Topic, string Payload, bool Retain)> _published = new();
    private readonly int _port = FreePort();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Each_result_and_alarm_change_is_published_in_order_between_online_and_offline()
    {
        using var broker = await StartBrokerAsync();
        var measurements = Enumerable.Range(1, 1000).Select(sequence => Measured(sequence) with { Time = Noon }).ToArray();
        await using (Publish($"mqtt://wms:{Uri.EscapeDataString(Password)}@127.0.0.1:{_port}/site/kiln"))
        {
            await UntilAsync(() => On("site/kiln/node/n%231/health").Length > 0);
            _fed.Commit(Odd, [.. measurements, Measured(7) with { IsLate = true }]);
            _fed.Commit(Odd, new AlarmChanged(Noon, "hot/+", Active: true), new AlarmChanged(Noon, "hot/+", Active: false));
            _fed.Commit(Odd, new AlarmAcknowledged(Noon, "hot/+", "day shift"));
            await UntilAsync(() => On("site/kiln/node/n%231/health")[^1].Contains("\"stale\":[\"a\"]"));
        }

        Assert.Equal(
            measurements.Select(one => ResultJson.Serialize(one.ToRecord(Odd))), On($"site/kiln/path/{OddLevel}/result"));
        Assert.Equal(["7"], Fields($"site/kiln/path/{OddLevel}/result/late", "sequence"));
        Assert.Equal(
            ["unacknowledged", "cleared_unacknowledged", "normal"],
                Fields($"site/kiln/path/{OddLevel}/alarm/hot%2F%2B", "state"));
        Assert.Equal(["online", "offline"], On("site/kiln/node/n%231/status"));
        Assert.All(_published, message => Assert.Equal(!message.Topic.Contains("/result"), message.Retain));
    }

    [Fact]
    public async Task Without_a_broker_the_newest_results_wait_and_each_new_broker_is_told_the_alarms()
    {
        await using var publisher = Publish($"mqtt://wms@127.0.0.1:{_port}", Password, resultCapacity: 3);
        _fed.Commit("a", new AlarmChanged(Noon, "hot", Active: true));
        _fed.Commit("a", [.. Enumerable.Range(1, 10).Select(sequence => Measured(sequence))]);
        await UntilAsync(() => _fed.Said("cannot be used now") && _fed.Said("some results are not published"));

        using (var broker = await StartBrokerAsync())
        {
            await UntilAsync(() => On("wms/path/a/result").Length == 3);
            Assert.Equal(["8", "9", "10"], Fields("wms/path/a/result", "sequence"));
            Assert.Equal(["7"], Fields("wms/node/n%231/health", "results_dropped"));
            await broker.StopAsync();
        }

        _published.Clear();
        _fed.Commit("a", Measured(11));
        using var next = await StartBrokerAsync();
        await UntilAsync(() => Fields("wms/path/a/result", "sequence").Contains("11") && On("wms/path/a/alarm/hot").Length > 0);
    }

    [Fact]
    public void A_result_that_has_grown_old_in_an_outbox_the_queue_or_an_unconfirmed_batch_goes_to_the_late_topic()
    {
        using var queue = new MqttQueue(_fed.Board, new("wms", "n"), _fed.Clock, resultCapacity: 10);
        string[] Next() => [.. queue.Next().Select(message => message.Topic).Where(topic => topic.Contains("/result"))];
        const string Live = "wms/path/a/result", Late = "wms/path/a/result/late";

        _fed.Commit("a", Measured(1), Measured(100));
        Assert.Equal([Late, Live], Next());

        _fed.Commit("a", Measured(101));
        _fed.Clock.Pass(60);
        _fed.Commit("a", Measured(341));
        Assert.Equal([Late, Late], Next());
        queue.Confirm();
        Assert.Equal([Late, Live], Next());
    }

    [Theory]
    [InlineData("127.0.0.1", "broker", Password, "publishing to mqtts://127.0.0.1")]
    [InlineData("127.0.0.1", "broker", "s3cr3t-wrong", "refuses the user name or password")]
    [InlineData("127.0.0.1", "other", Password, "unknown authority")]
    [InlineData("127.0.0.1", null, Password, "unknown authority")]
    [InlineData("127.0.0.2", "broker", Password, "its certificate is not for 127.0.0.1")]
    public async Task Only_a_trusted_broker_is_used_and_no_log_has_the_password(
        string certified, string? trusted, string password, string said)
    {
        using var certificate = Certificates.Write(_folder, "broker", IPAddress.Parse(certified));
        Certificates.Write(_folder, "other", IPAddress.Loopback).Dispose();
        using var broker = await StartBrokerAsync(certificate);

        await using (Publish(
            $"mqtts://wms@127.0.0.1:{_port}", password, trusted is null ? null : _folder.PathOf($"{trusted}-ca.crt")))
            await UntilAsync(() => _fed.Said(said));

        Assert.Equal(said.StartsWith("publishing", StringComparison.Ordinal), !_published.IsEmpty);
        Assert.False(_fed.Said("s3cr3t"));
    }

    [Fact]
    public async Task A_broker_that_never_answers_holds_up_neither_the_board_nor_the_stop()
    {
        using var mute = new TcpListener(IPAddress.Loopback, _port);
        mute.Start();
        var publisher = Publish($"mqtt://127.0.0.1:{_port}", resultCapacity: 10);
        using var connection = await mute.AcceptSocketAsync();

        _fed.Commit("a", [.. Enumerable.Range(1, 100).Select(sequence => Measured(sequence))]);
        await publisher.DisposeAsync().AsTask().WaitAsync(Patience);

        Assert.Equal(100, _fed.Board.Find("a")!.Counter);
        Assert.True(_fed.Said("some results are not published"));
    }

    [Theory]
    [InlineData("user:s3cr3t@host:1883")]
    [InlineData("http://user:s3cr3t@host")]
    [InlineData("mqtt://user:s3cr3t@")]
    [InlineData("mqtt://user:s3cr3t@host:99999")]
    [InlineData("mqtt://user:12/s3cr3t@host")]
    [InlineData("mqtt://user:12#s3cr3t@host")]
    [InlineData("mqtt://user:s3cr3t@host/a/+/b")]
    [InlineData("mqtt://user:s3cr3t@host/$SYS")]
    [InlineData("mqtt://:s3cr3t@host")]
    [InlineData("mqtt://user:s3cr3t@host", "ca.crt")]
    [InlineData("mqtts://user:s3cr3t@host", "no-such.crt")]
    public void A_bad_setting_is_refused_without_showing_the_password(string url, string? authority = null) =>
        Assert.DoesNotContain(
        "s3cr3t", Assert.Throws<InputException>(() => MqttBroker.Parse(url, authority, _ => null)).ToString());

    private MqttPublisher Publish(
        string url, string? password = null, string? authority = null, int resultCapacity = 2000) => new(
        MqttBroker.Parse(url, authority, name => name == MqttBroker.PasswordVariable ? password : null),
        _fed.Board, "n#1", _fed, TimeProvider.System, resultCapacity);

    private string[] On(string topic) =>
        [.. _published.Where(message => message.Topic == topic).Select(message => message.Payload)];

    private string[] Fields(string topic, string name) =>
        [.. On(topic).Select(json => $"{JsonElement.Parse(json).GetProperty(name)}")];

    private async Task<MqttServer> StartBrokerAsync(X509Certificate2? certificate = null)
    {
        var options = certificate is null
            ? new MqttServerOptionsBuilder().WithDefaultEndpoint().WithDefaultEndpointPort(_port)
                .WithDefaultEndpointReuseAddress()
                .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback).WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            : new MqttServerOptionsBuilder().WithEncryptedEndpoint().WithEncryptedEndpointPort(_port)
                .WithEncryptedEndpointBoundIPAddress(IPAddress.Loopback).WithEncryptedEndpointBoundIPV6Address(IPAddress.None)
                .WithEncryptionCertificate(certificate);
        var broker = new MqttServerFactory().CreateMqttServer(options.Build());
        broker.ValidatingConnectionAsync += client =>
        {
            if ((client.UserName, client.Password) != ("wms", Password))
                client.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            return Task.CompletedTask;
        };
        broker.InterceptingPublishAsync += publish =>
        {
            var message = publish.ApplicationMessage;
            _published.Enqueue((message.Topic, message.ConvertPayloadToString(), message.Retain));
            return Task.CompletedTask;
        };
        await broker.StartAsync();
        return broker;
    }
}
