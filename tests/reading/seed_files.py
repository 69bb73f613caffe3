"""Writes miniSEED, SAC and StationXML files with ObsPy."""

import io

import numpy as np
from network_files import GAL

SENSITIVITY = 400_000.0
COUNTS = np.round(GAL / 100 * SENSITIVITY).astype(np.int32) + 7000
START = "2020-01-01T00:00:00"


def trace(code="HNE", data=COUNTS, delay=0.0, **sac):
    import obspy

    header = {"network": "XX", "station": "TEST", "channel": code, "delta": 0.01, "sac": sac}
    return obspy.Trace(data.copy(), header | {"starttime": obspy.UTCDateTime(START) + delay})


def written(traces, file_format="MSEED"):
    import obspy

    options = {"reclen": 512} if file_format == "MSEED" else {}
    obspy.Stream(traces).write(content := io.BytesIO(), format=file_format, **options)
    return content.getvalue()


def station_xml(dips, unit="M/S**2", sensitivity=SENSITIVITY):
    """Each channel had another instrument, with twice the sensitivity, until 2010."""
    channels = [
        f'<Channel code="{code}" locationCode="" startDate="{start}-01-01T00:00:00" endDate="{end}-01-01T00:00:00">'
        "<Latitude>0</Latitude><Longitude>0</Longitude><Elevation>0</Elevation><Depth>0</Depth>"
        f"<Dip>{dip}</Dip><Response><InstrumentSensitivity><Value>{factor * sensitivity}</Value>"
        f"<Frequency>1</Frequency><InputUnits><Name>{unit}</Name></InputUnits>"
        "<OutputUnits><Name>COUNTS</Name></OutputUnits></InstrumentSensitivity></Response></Channel>"
        for code, dip in dips.items()
        for start, end, factor in ((2000, 2010, 2), (2010, 2030, 1))
    ]
    return (
        '<?xml version="1.0"?>\n<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1">'
        f'<Source>test</Source><Created>{START}</Created><Network code="XX"><Station code="TEST"><Latitude>0</Latitude>'
        "<Longitude>0</Longitude><Elevation>0</Elevation><Site><Name>test</Name></Site>"
        f"{''.join(channels)}</Station></Network></FDSNStationXML>"
    )
