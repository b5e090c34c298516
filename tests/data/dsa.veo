<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA1withDSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.10040.4.3</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>MCwCFDJYf+w2G8rtlkzElCFf4F+kO27lAhRsyuOAC+Xn6iOej6IdZ4fZMGyRRA==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIIDYDCCAkigAwIBAgIUVTkw+WXmTh7IhZ8n1Xx8IrTgCS8wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCAbgwggEsBgcqhkjOOAQBMIIBHwKB
gQDaqY01ucuAsAXkVnKejS5dREQf7F+mHb+ENuMKzHOOIEj6EMfvnZ25bvy73aIme5roaA2Jk7u+
YvrVSP94bGQttmpYVvDfRtjwBB4+ccHai99paERH2n1B3H74qkAU8JNcSKspczXKY2Kk5bqQ6G1l
l88DMMAJ8yiMpRfkz2XybQIVAOCIfGTBDLZ1Eh2irMP+akGnPAPrAoGBANjXC7DcwIgIJ3F5/qmS
8qyN/ZRlLftUXEl8OYcFsgcZLxMzTNE9kzqfPLKbT4Hmo9a26sjxwmmOlP0UhmgWPoJuyOrZd0C5
ZpJVmNPIEC2Cwg+1yvZlO9GdNVFq+3P+ExfFUP+ei4BOv0eT3fSKkKXKWiK67cZ7R12u5M4Qo0Py
A4GFAAKBgQDGdX5aHcaP6ddS2AV+IWjmWmr58+HE3dBk7A/ZCf0uSzuTg034J3avrSiHFIp8yvyO
yXFP3IqlFD2UEnWQZiDMSNmI7n52mvvaLHt+G6esiVtO0U/EbX+5qeYGLzXtt4aHQfU5+JbBiaa/
oRMQNUkCA0yHzQZGxclmILLIh55aTDANBgkqhkiG9w0BAQsFAAOCAQEAedhIFt3G5U3yX2O5Fmqr
/zLoSsh0zB2TLGBMQs4oxdeKxkeGgASBbSUbQaZX9bx7GHakj3TRQblGcIdj/e+fJithgWOgSKa3
x17tXrL1ejZBhvsC30qzk0cv8V9SczoQUpDkPxFJUcmggYLVS5Z+MeXkf91HXkypM9ZXvflIfaQx
lUd/Dq1yX+iAk3kqEORzG2BMCk31EQsau7I0g0A7G6cV5F5ABUddO5uDAW6z+VgciRENEvcrXI0K
XoA+chHNJZz7BrAWkwTmcrPemQKUOQyRnNXVqjZiHK0SqGh6vVfOdxDV/GipCIgFt+zM5btbAypQ
SmK1x17MUHFog//xsQ==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUf2hmcuUFwbWUPuA/ByFKdyiBGIEwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAK0nGKC6Ps9cKO6s+tciLXKu24BH+lVaiVKNVd5KRITx6Aeed2sPSQrU4gzjZUb+ZJDRiN6t
sufMRntIZ4UtSM092vhuWUoex1E5DAHrAdxunDh0LZu3FtwIOcjD8v2fQpICT2JhajS743w2Dels
QHI3fxHUBvDUJdzdLKGVTzAujeUI0BISRGJYPglfLaYhz9w8qtg3vfdl0Y8agAHD2yO3EkzuvBus
mRMHnUK/y3I+s2z4rpekF/8KegI1p8clhCXofBwpWqMRGEWcqIUj0fqDdl9atmvJ0PcZaNBPz46O
AGiWcUUYUvRQ29zDFQlYbQdlTM37oTrKC4vd92Vh9ysCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
Axl4k+2BdmziUjUQm/H2or5PhZkBwpPdRUbGhSJJVDEm6kJ1PLrrMhBA2Dq8b+m7CcULfXKPZsbt
GjXu4IUgVddodV010iPOtVm+F1jkNVk1hHnZPbFeBwBrUsYyoWC/CkJCK6+LIsAm0w+Sj9WkTpS2
rxoPzCrlX0P2IUXehuajG/+c+SYWa+hkzV5VDyN1ToELFpNm7BDOkYn2GOPToIYnDU4VXg8NJaBB
HEGqrgPNstydwetsZGz8YW7KcgWdDBd8SGDmEYJg/qb7LhdtCT55pP+1VL8WMsHnnmMN9qVUb23k
djjoepZVk68Nr+Mgt0mLwJ2HIFcYWoA59ffq0Q==
</vers:Certificate>
</vers:CertificateBlock>
</vers:SignatureBlock>
<vers:LockSignatureBlock vers:signsSignatureBlock="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA1withDSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.10040.4.3</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>MC0CFQDVcWmabNqKffODtou+OZ0lqYY4VgIUc9p54+UIvNYWFJi6qVwIzGzIuV8=
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIIDYDCCAkigAwIBAgIUVTkw+WXmTh7IhZ8n1Xx8IrTgCS8wDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCAbgwggEsBgcqhkjOOAQBMIIBHwKB
gQDaqY01ucuAsAXkVnKejS5dREQf7F+mHb+ENuMKzHOOIEj6EMfvnZ25bvy73aIme5roaA2Jk7u+
YvrVSP94bGQttmpYVvDfRtjwBB4+ccHai99paERH2n1B3H74qkAU8JNcSKspczXKY2Kk5bqQ6G1l
l88DMMAJ8yiMpRfkz2XybQIVAOCIfGTBDLZ1Eh2irMP+akGnPAPrAoGBANjXC7DcwIgIJ3F5/qmS
8qyN/ZRlLftUXEl8OYcFsgcZLxMzTNE9kzqfPLKbT4Hmo9a26sjxwmmOlP0UhmgWPoJuyOrZd0C5
ZpJVmNPIEC2Cwg+1yvZlO9GdNVFq+3P+ExfFUP+ei4BOv0eT3fSKkKXKWiK67cZ7R12u5M4Qo0Py
A4GFAAKBgQDGdX5aHcaP6ddS2AV+IWjmWmr58+HE3dBk7A/ZCf0uSzuTg034J3avrSiHFIp8yvyO
yXFP3IqlFD2UEnWQZiDMSNmI7n52mvvaLHt+G6esiVtO0U/EbX+5qeYGLzXtt4aHQfU5+JbBiaa/
oRMQNUkCA0yHzQZGxclmILLIh55aTDANBgkqhkiG9w0BAQsFAAOCAQEAedhIFt3G5U3yX2O5Fmqr
/zLoSsh0zB2TLGBMQs4oxdeKxkeGgASBbSUbQaZX9bx7GHakj3TRQblGcIdj/e+fJithgWOgSKa3
x17tXrL1ejZBhvsC30qzk0cv8V9SczoQUpDkPxFJUcmggYLVS5Z+MeXkf91HXkypM9ZXvflIfaQx
lUd/Dq1yX+iAk3kqEORzG2BMCk31EQsau7I0g0A7G6cV5F5ABUddO5uDAW6z+VgciRENEvcrXI0K
XoA+chHNJZz7BrAWkwTmcrPemQKUOQyRnNXVqjZiHK0SqGh6vVfOdxDV/GipCIgFt+zM5btbAypQ
SmK1x17MUHFog//xsQ==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUf2hmcuUFwbWUPuA/ByFKdyiBGIEwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAK0nGKC6Ps9cKO6s+tciLXKu24BH+lVaiVKNVd5KRITx6Aeed2sPSQrU4gzjZUb+ZJDRiN6t
sufMRntIZ4UtSM092vhuWUoex1E5DAHrAdxunDh0LZu3FtwIOcjD8v2fQpICT2JhajS743w2Dels
QHI3fxHUBvDUJdzdLKGVTzAujeUI0BISRGJYPglfLaYhz9w8qtg3vfdl0Y8agAHD2yO3EkzuvBus
mRMHnUK/y3I+s2z4rpekF/8KegI1p8clhCXofBwpWqMRGEWcqIUj0fqDdl9atmvJ0PcZaNBPz46O
AGiWcUUYUvRQ29zDFQlYbQdlTM37oTrKC4vd92Vh9ysCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
Axl4k+2BdmziUjUQm/H2or5PhZkBwpPdRUbGhSJJVDEm6kJ1PLrrMhBA2Dq8b+m7CcULfXKPZsbt
GjXu4IUgVddodV010iPOtVm+F1jkNVk1hHnZPbFeBwBrUsYyoWC/CkJCK6+LIsAm0w+Sj9WkTpS2
rxoPzCrlX0P2IUXehuajG/+c+SYWa+hkzV5VDyN1ToELFpNm7BDOkYn2GOPToIYnDU4VXg8NJaBB
HEGqrgPNstydwetsZGz8YW7KcgWdDBd8SGDmEYJg/qb7LhdtCT55pP+1VL8WMsHnnmMN9qVUb23k
djjoepZVk68Nr+Mgt0mLwJ2HIFcYWoA59ffq0Q==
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
<naa:TitleWords>Minutes of the drainage committee</naa:TitleWords>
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
<vers:VERSRecordIdentifier><vers:Text>24/0001-01</vers:Text>
</vers:VERSRecordIdentifier>
</vers:VEOIdentifier>
</vers:RecordMetadata>
<vers:Document vers:id="Revision-1-Document-1"><vers:DocumentMetadata><vers:DocumentAgent><vers:Text>Example Water Authority</vers:Text>
</vers:DocumentAgent>
<vers:DocumentTitle><vers:Text>Minutes of the drainage committee</vers:Text>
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
dGV4dA==
</vers:DocumentData>
</vers:Encoding>
</vers:Document>
</vers:Record>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
