using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using WmsActors.Pipeline.Live;

namespace WmsActors.ControlRoom.Mqtt;

/// <summary>
/// Keeps a connection to a broker, and publishes the whole plant's results and alarms. The plant never waits for it.
/// </summary>
public sealed partial class MqttPublisher : IAsyncDisposable
{
    private const int ResultCapacity = 65_536;

    private static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestRetry = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan FarewellLimit = TimeSpan.FromSeconds(3);

    private readonly MqttBroker _broker;
    private readonly ILogger _log;
    private readonly TimeProvider _time;
    private readonly MqttMessages _messages;
    private readonly MqttQueue _queue;
    private readonly MqttClientOptions _options;
    private readonly CancellationTokenSource _stopping = new();
    private readonly CancellationTokenSource _abandoned = new();
    private readonly Task _running;
    private string? _certificateProblem;
    private long _droppedReported;

    /// <param name="node">This node's name, which sets its own topics and its client identifier apart from the others'.</param>
    public MqttPublisher(MqttBroker broker, LiveBoard board, string node, ILogger log, TimeProvider time)
        : this(broker, board, node, log, time, ResultCapacity)
    {
    }

    internal MqttPublisher(MqttBroker broker, LiveBoard board, string node, ILogger log, TimeProvider time, int resultCapacity)
    {
        (_broker, _log, _time, _messages) = (broker, log, time, new(broker.Prefix, node));
        _queue = new(board, _messages, time, resultCapacity);

        // The same identifier at each start ends a dead session at once, whose will could otherwise follow the new "online".
        // Every broker must take one of 23 letters and digits.
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes(_messages.StatusTopic));
        _options = broker.Options(problem => _certificateProblem = problem)
            .WithProtocolVersion(MqttProtocolVersion.V311).WithClientId($"wms{Convert.ToHexStringLower(digest, 0, 10)}")
            .WithCleanSession().WithKeepAlivePeriod(KeepAlive).WithTimeout(Patience)
            .WithWillTopic(_messages.StatusTopic).WithWillPayload(MqttMessages.Offline).WithWillRetain()
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .Build();
        if (broker.ExposesPassword)
            LogExposed(log, broker);
        _running = Task.Run(RunAsync);
    }

    /// <summary>Publishes what is queued and says that the node is offline, if the broker takes that within 3 s.</summary>
    public async ValueTask DisposeAsync()
    {
        _queue.Dispose();
        await _stopping.CancelAsync();
        _abandoned.CancelAfter(FarewellLimit);
        await _running;
    }

    [LoggerMessage(LogLevel.Information, "MQTT: publishing to {Broker} under {Prefix}/")]
    private static partial void LogConnected(ILogger log, MqttBroker broker, string prefix);

    [LoggerMessage(LogLevel.Warning, "MQTT: {Broker} cannot be used now, so messages wait: {Reason}")]
    private static partial void LogAway(ILogger log, MqttBroker broker, string reason);

    [LoggerMessage(LogLevel.Warning, "MQTT: some results are not published; the journal has them all")]
    private static partial void LogDropped(ILogger log);

    [LoggerMessage(LogLevel.Warning, "MQTT: the password goes to {Broker} unencrypted; mqtts:// would use TLS")]
    private static partial void LogExposed(ILogger log, MqttBroker broker);

    private async Task RunAsync()
    {
        for (var retry = FirstRetry; !_stopping.IsCancellationRequested;
            retry = 2 * retry < LongestRetry ? 2 * retry : LongestRetry)
        {
            var started = _time.GetTimestamp();
            try
            {
                using var client = new MqttClientFactory().CreateMqttClient();
                await ConnectAsync(client);
                await PublishUntilDoneAsync(client);
                return;
            }
            catch (Exception error)
            {
                if (!_stopping.IsCancellationRequested)
                    LogAway(_log, _broker, ReasonFor(error));
            }

            ReportDropped();
            retry = _time.GetElapsedTime(started) > 2 * Patience ? FirstRetry : retry;
            await Task.Delay(retry, _time, _stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (!_queue.IsDone)
            LogDropped(_log);
    }

    private async Task ConnectAsync(IMqttClient client)
    {
        _certificateProblem = null;
        var answer = await WithPatienceAsync(cancellation => client.ConnectAsync(_options, cancellation));
        if (answer.ResultCode is MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword)
            throw new IOException("it refuses the user name or password");
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
            throw new IOException($"it refuses the connection with {answer.ResultCode}");

        await PublishAsync(client, [_messages.Status(MqttMessages.Online)]);
        LogConnected(_log, _broker, _broker.Prefix);
        _queue.Restate();
    }

    private async Task PublishUntilDoneAsync(IMqttClient client)
    {
        while (!_queue.IsDone)
        {
            if (!client.IsConnected)
                throw new IOException("the connection was closed");
            if (_queue.Next() is { Count: > 0 } batch)
                await PublishAsync(client, batch);
            else
                await _queue.WaitAsync(_abandoned.Token);
            _queue.Confirm();
            ReportDropped();
        }

        // A broker discards the will of a client that says goodbye.
        await PublishAsync(client, [_messages.Status(MqttMessages.Offline)]);
        await client.DisconnectAsync(new MqttClientDisconnectOptions(), _abandoned.Token);
    }

    // They are sent in order, without waiting for each other's confirmation.
    private Task<MqttClientPublishResult[]> PublishAsync(IMqttClient client, IReadOnlyList<MqttApplicationMessage> batch) =>
        WithPatienceAsync(cancellation => Task.WhenAll(batch.Select(message => client.PublishAsync(message, cancellation))));

    private async Task<T> WithPatienceAsync<T>(Func<CancellationToken, Task<T>> exchange)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(_abandoned.Token);
        deadline.CancelAfter(Patience);
        return await exchange(deadline.Token).WaitAsync(deadline.Token);
    }

    private string ReasonFor(Exception error) => _certificateProblem
        ?? (error.GetBaseException() is var cause and not OperationCanceledException ? cause.Message : "it does not answer");

    private void ReportDropped()
    {
        if (_queue.ResultsDropped is var dropped && dropped > _droppedReported)
            LogDropped(_log);
        _droppedReported = dropped;
    }
}
