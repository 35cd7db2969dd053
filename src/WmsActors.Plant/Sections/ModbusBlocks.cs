using WmsActors.Plant.Model;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>The <c>modbus_block</c> keys of one plant file, which must differ.</summary>
internal sealed class ModbusBlocks
{
    private const string Key = "modbus_block";

    private readonly Dictionary<int, int> _lineOfBlock = [];

    public int? Read(Section section)
    {
        var block = section.Integer(Key, 1, PathPlan.MaxModbusBlock);
        if (block is { } number && !_lineOfBlock.TryAdd(number, section.LineOf(Key)))
            section.Refuse(Key, $"{Key} {number} is taken on line {_lineOfBlock[number]}. Give each path a block of its own.");
        return block;
    }
}
