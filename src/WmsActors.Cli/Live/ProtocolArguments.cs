using System.CommandLine;
using Microsoft.Extensions.Logging;
using WmsActors.ControlRoom.Modbus;
using WmsActors.ControlRoom.Mqtt;
using WmsActors.Formats;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Live;

namespace WmsActors.Cli.Live;

/// <summary>The options of <c>wms run</c> for the protocols that control systems speak.</summary>
internal sealed class ProtocolArguments
{
    private readonly Option<string?> _modbus = new("--modbus")
    {
        Description = "Serve Modbus TCP at this address, read-only; 'wms check --modbus' prints the map.",
        HelpName = "host:port",
    };
    private readonly Option<string?> _mqtt = new("--mqtt")
    {
        Description = "Publish results and alarms to mqtt[s]://[USER@]HOST[:PORT][/PREFIX]; "
            + $"the password is read from {MqttBroker.PasswordVariable}.",
        HelpName = "url",
    };
    private readonly Option<string?> _mqttAuthority = new("--mqtt-ca")
    {
        Description = "Trust the broker's certificate if it is from an authority in this PEM file.",
        HelpName = "file",
    };

    public IEnumerable<Option> Options => [_modbus, _mqtt, _mqttAuthority];

    /// <summary>Checks the options, and takes the Modbus port.</summary>
    public Protocols Open(ParseResult arguments)
    {
        var (url, authority) = (arguments.GetValue(_mqtt), arguments.GetValue(_mqttAuthority));
        if (url is null && authority is not null)
            throw new InputException("--mqtt-ca is for a broker. Give --mqtt too.");
        return new(
            url is null ? null : MqttBroker.Parse(url, authority, Environment.GetEnvironmentVariable),
            arguments.GetValue(_modbus) is { } address ? ModbusServer.Listen(address) : null);
    }
}

/// <summary>Modbus and MQTT, as far as they were asked for. Dispose of it after the node, whose last results it publishes.</summary>
internal sealed class Protocols(MqttBroker? broker, ModbusServer? modbus) : IAsyncDisposable
{
    private MqttPublisher? _publisher;

    /// <summary>To be called as soon as the node has started: MQTT has the results from then on.</summary>
    public void Start(LiveBoard board, string node, ILoggerProvider logs, TimeProvider time)
    {
        var log = logs.CreateLogger(PlantNode.LogCategory);
        _publisher = broker is null ? null : new(broker, board, node, log, time);
        modbus?.Serve(board, log, time);
    }

    public async ValueTask DisposeAsync()
    {
        if (modbus is not null)
            await modbus.DisposeAsync();
        if (_publisher is not null)
            await _publisher.DisposeAsync();
    }
}
