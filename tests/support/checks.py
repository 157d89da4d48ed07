"""Reading what `trimpot check --json` prints."""

# The probes with a fault in their parameters are bare gains, which click. So the other rules have probes of their own.
OF_PARAMETERS = (
    "crash,unique-ids,single-bypass,default-in-range,consistent-flags,text-round-trip,no-echo,gesture-pairs,"
    "wrong-thread,state-round-trip,sample-accuracy,late-parameters,block-independence,latency,flush,midi-mapping,"
    "physical-mapping,xml-representation,null-cookie,modulation,remote-controls"
)


def complaints(report):
    return [finding for finding in report["findings"] if finding["severity"] != "note"]


def statuses(report):
    return {rule["rule"]: rule["status"] for rule in report["rules"]}
