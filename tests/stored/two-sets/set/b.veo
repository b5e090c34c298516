<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>AELKph7e9hn7Ffm/rAHdd9EqZGHTLeUoWPXWBoEOVJ7vVYpCgG56D8HnJYIeJE1LtJrbl10qle2p
1YJC/saoah59PB41zmkWLLoBTti7pypgjR/Mx2IXgFW7ccEpxCbi6XSJDiFP5ittCioiCZWCD6/W
4CXfG1IBRKmIbjTRQqN1wqj3vdqlmXQf7RS29hBi8d10qJY1fTQR9/SgW5GHwM53iid0hIl+OozQ
YdDkgANUJip/qZteCBa8QwcAZHTaht1PkR82KdpZeYhQPGwWO0XVtElthE3OoEKIzH1AcTVQSttL
WAFL9YFsRDONMLKudoqQX0bKo7yYkw8yXpU+Ag==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUQNNo3UYzCLGRRIlAf6XOeZlPU18wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAKtOKkG38C7wfiT8JGdqGv09N8RYQdBeIMWxa7l7xYyKkzJakmHr07frhME6t9SI
xO2NQywRHxUOvic0HEe4aaefmgLVleDFYhay1CYhdT0EM+ESWZ6lls+p6Wu8Q82hTs2mBcL1qeh+
55yhohGMXDmpJjVy1LM6skNnKf2M+/cJHEw3lOcblqIQM8CHSqBpB8zOaH6svm76wduXaS8rplHy
JZ1jjTjC29cILLsqwtNZBBtUDnY/THhaFVDxX83EUZE5tb9HRG8URIXPhOvYI7t1Z0ouD/x1SLCH
c0RhnzzkM2aPGEPNhJ7Mks7rP1JmONHKhfs4Se5533EHqETeRk8CAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAS34inTy3TbZw1VDS0MbKhyFRUAbdW9VaaUAiQfCbUPPRvIMAQx4csv7klHuRQK31YpS5
+WPRt+672jqSpJp1CIUpCfzPMdLCX9uknxPmDSUFPR0bPYHeYuzKe2XANmNYoRWZpkpaKqiUzpgw
gJ8q2wq61WL3cWk0mCmuivLnEZzdWeN1Do0I9IcWWtL9u0KDD/uCL7irUhQgwiFQyToXTEn2syIN
KalTXt0w7PQ4eJMf1s4Bl400PpEJkelTm1MvRjd7oYMXFwykX6NoTE//hbqgEak0gZPgKXMIG3el
d6zPEo1tbeOlQQ74b7gXQWoRRzNlqvr1X472NCqyL2vnjQ==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUW1d6NtxPXhqRdSxqG3QXfu5elLQwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBALtDSCwYmyCrMdQu/jJFUWjt9nbR5WvDVLJVNl6x4NwNn5uhl3nQrR9BdsuBBYM7K9qDZ7fZ
Z7qw1MNApiGvYjvZUoXW9JAgYdvRIVlnNPfJEZI+ScPMny0tHDlrQZnBUV/ENo8rr8G7+WkfzTb1
PjwSyIV53PRZMI7m3Br1qCwokvmBkkdZIkTSG73c/oRPOwOAqYPBsk0nZrR6CihdcYS4f5TWLj/T
RShLs62KQBySoFh5ilSeJDnOykigaRxX5UeZg5K+KcIdyPneoQ2a6D6ThZ40mkH7RepVkneRzczw
k66e9bo+i1ZnBtXHOSTp4QIlY3tmRJs+NrOrVIWQLfkCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
toKnI2KGCFani0msnNdPZ7EzWe667yI2c2RLw70SrnZmORUw+BcQ3A4zhBvhlLSmF9j86FFvcWm/
rB0kKK+dpcGLl2LcsgMCKCcnwzh5o7Zacl2zRnC0eHFzGUkwLazGMXg83zowxcPo4c5bZaF55eUK
t21T9KkjfBY9cyuPlTAkwfjyxic8HwM2J+7vx8+2j0jzozo8f1WOXZMBCUh9FsoxM/2bMDTaADqV
KFNo8yaXDp9eM7wLlTD+4bw0F7ppdk9lMOrjs8Irp/ehJqhU9w9ZQiYgMDbtvyd9PMeb/u4bfgs0
lDW0UaZUqyvjCdeIzsVHEBFrfmkQTOZ1LVxs3w==
</vers:Certificate>
</vers:CertificateBlock>
</vers:SignatureBlock>
<vers:LockSignatureBlock vers:signsSignatureBlock="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>h51r2araEBLCDwOXPBsaUb7uAX5qUyoJifxyZc3hM6a44GB8Q8vjLGVfaemS/DXO2AVwIHt7XNKM
klGh4CJ3QDGLcywXZTiNV8GwMmaidcXbmrjsr99kGT/jdDCvKHW/RHY5lSFLBqu8h9eacktlvl66
P2nwJu6Ikbu5zrwvCllYM3+iF03WQ7xvdjNBdV8M5+AK7BamhOsDxfV94TlZ/seKmG657v6oqhlO
UqPECOqCsd9TRTOzGWwk10Lr+4Bc0o0ZKcnQnpVswC2/hALUWmj8ENSzBqpCsfJEMRssqGD2d10D
/QqrYkL9/U+PnDPEYBT4bMBPron+00AsBa4piA==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUQNNo3UYzCLGRRIlAf6XOeZlPU18wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAKtOKkG38C7wfiT8JGdqGv09N8RYQdBeIMWxa7l7xYyKkzJakmHr07frhME6t9SI
xO2NQywRHxUOvic0HEe4aaefmgLVleDFYhay1CYhdT0EM+ESWZ6lls+p6Wu8Q82hTs2mBcL1qeh+
55yhohGMXDmpJjVy1LM6skNnKf2M+/cJHEw3lOcblqIQM8CHSqBpB8zOaH6svm76wduXaS8rplHy
JZ1jjTjC29cILLsqwtNZBBtUDnY/THhaFVDxX83EUZE5tb9HRG8URIXPhOvYI7t1Z0ouD/x1SLCH
c0RhnzzkM2aPGEPNhJ7Mks7rP1JmONHKhfs4Se5533EHqETeRk8CAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAS34inTy3TbZw1VDS0MbKhyFRUAbdW9VaaUAiQfCbUPPRvIMAQx4csv7klHuRQK31YpS5
+WPRt+672jqSpJp1CIUpCfzPMdLCX9uknxPmDSUFPR0bPYHeYuzKe2XANmNYoRWZpkpaKqiUzpgw
gJ8q2wq61WL3cWk0mCmuivLnEZzdWeN1Do0I9IcWWtL9u0KDD/uCL7irUhQgwiFQyToXTEn2syIN
KalTXt0w7PQ4eJMf1s4Bl400PpEJkelTm1MvRjd7oYMXFwykX6NoTE//hbqgEak0gZPgKXMIG3el
d6zPEo1tbeOlQQ74b7gXQWoRRzNlqvr1X472NCqyL2vnjQ==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUW1d6NtxPXhqRdSxqG3QXfu5elLQwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBALtDSCwYmyCrMdQu/jJFUWjt9nbR5WvDVLJVNl6x4NwNn5uhl3nQrR9BdsuBBYM7K9qDZ7fZ
Z7qw1MNApiGvYjvZUoXW9JAgYdvRIVlnNPfJEZI+ScPMny0tHDlrQZnBUV/ENo8rr8G7+WkfzTb1
PjwSyIV53PRZMI7m3Br1qCwokvmBkkdZIkTSG73c/oRPOwOAqYPBsk0nZrR6CihdcYS4f5TWLj/T
RShLs62KQBySoFh5ilSeJDnOykigaRxX5UeZg5K+KcIdyPneoQ2a6D6ThZ40mkH7RepVkneRzczw
k66e9bo+i1ZnBtXHOSTp4QIlY3tmRJs+NrOrVIWQLfkCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
toKnI2KGCFani0msnNdPZ7EzWe667yI2c2RLw70SrnZmORUw+BcQ3A4zhBvhlLSmF9j86FFvcWm/
rB0kKK+dpcGLl2LcsgMCKCcnwzh5o7Zacl2zRnC0eHFzGUkwLazGMXg83zowxcPo4c5bZaF55eUK
t21T9KkjfBY9cyuPlTAkwfjyxic8HwM2J+7vx8+2j0jzozo8f1WOXZMBCUh9FsoxM/2bMDTaADqV
KFNo8yaXDp9eM7wLlTD+4bw0F7ppdk9lMOrjs8Irp/ehJqhU9w9ZQiYgMDbtvyd9PMeb/u4bfgs0
lDW0UaZUqyvjCdeIzsVHEBFrfmkQTOZ1LVxs3w==
</vers:Certificate>
</vers:CertificateBlock>
</vers:LockSignatureBlock>
<vers:SignedObject vers:VEOVersion="2.0"><vers:ObjectMetadata><vers:ObjectType>Record</vers:ObjectType>
<vers:ObjectTypeDescription>A Record</vers:ObjectTypeDescription>
<vers:ObjectCreationDate>2024-03-06T15:10:04+11:00</vers:ObjectCreationDate>
</vers:ObjectMetadata>
<vers:ObjectContent><vers:Record><vers:RecordMetadata><naa:Agent><naa:AgentType>Creator</naa:AgentType>
<naa:CorporateName>Example Water Authority</naa:CorporateName>
</naa:Agent>
<naa:RightsManagement><naa:SecurityClassification>Unclassified</naa:SecurityClassification>
<naa:AccessStatus>Not for Release</naa:AccessStatus>
<naa:UsageCondition>Copyright State of Victoria</naa:UsageCondition>
</naa:RightsManagement>
<naa:Title><naa:SchemeType>Free text</naa:SchemeType>
<naa:SchemeName>None</naa:SchemeName>
<naa:TitleWords>Agenda</naa:TitleWords>
</naa:Title>
<naa:Function><naa:FunctionDescriptor>Drainage</naa:FunctionDescriptor>
<naa:ActivityDescriptor>Planning</naa:ActivityDescriptor>
</naa:Function>
<naa:Date><naa:DateTimeCreated>2024-03-06T15:10:04+11:00</naa:DateTimeCreated>
<naa:DateTimeTransacted>2024-03-06T15:10:04+11:00</naa:DateTimeTransacted>
<naa:DateTimeRegistered>2024-03-06T15:10:04+11:00</naa:DateTimeRegistered>
</naa:Date>
<naa:AggregationLevel>Item</naa:AggregationLevel>
<naa:ManagementHistory><vers:ManagementEvent><naa:EventDateTime>2024-03-06T15:10:04+11:00</naa:EventDateTime>
<naa:EventType>Created</naa:EventType>
<naa:EventDescription>Registered</naa:EventDescription>
</vers:ManagementEvent>
</naa:ManagementHistory>
<naa:Disposal><naa:DisposalAuthorisation>PROS 07/01</naa:DisposalAuthorisation>
<naa:Sentence>Permanent</naa:Sentence>
</naa:Disposal>
<vers:VEOIdentifier><vers:AgencyIdentifier><vers:Text>2876</vers:Text>
</vers:AgencyIdentifier>
<vers:SeriesIdentifier><vers:Text>13181</vers:Text>
</vers:SeriesIdentifier>
<vers:FileIdentifier><vers:Text>24/0001</vers:Text>
</vers:FileIdentifier>
<vers:VERSRecordIdentifier><vers:Text>B</vers:Text>
</vers:VERSRecordIdentifier>
</vers:VEOIdentifier>
</vers:RecordMetadata>
<vers:Document vers:id="Revision-1-Document-1"><vers:DocumentMetadata><vers:DocumentAgent><vers:Text>Example Water Authority</vers:Text>
</vers:DocumentAgent>
<vers:DocumentTitle><vers:Text>Agenda</vers:Text>
</vers:DocumentTitle>
<vers:DocumentDate><vers:Text>2024-03-06T15:10:04+11:00</vers:Text>
</vers:DocumentDate>
<vers:DocumentSource><vers:Text>Text</vers:Text>
</vers:DocumentSource>
</vers:DocumentMetadata>
<vers:Encoding vers:id="Revision-1-Document-1-Encoding-1"><vers:EncodingMetadata><vers:FileEncoding><vers:Text>Base64</vers:Text>
</vers:FileEncoding>
<vers:FileRendering><vers:RenderingText><vers:Text>Decode the Base64</vers:Text>
</vers:RenderingText>
<vers:RenderingKeywords>'.b64; .txt'</vers:RenderingKeywords>
</vers:FileRendering>
</vers:EncodingMetadata>
<vers:DocumentData vers:id="Revision-1-Document-1-Encoding-1-DocumentData">
YiwgbWVuZGVk
</vers:DocumentData>
</vers:Encoding>
</vers:Document>
</vers:Record>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
