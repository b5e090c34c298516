<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>DcEJGVpZCK4trcwH28sa8FqJuQoG9MhIE8d6RVlC/lUtzAq7KzTg1grNA+vI67gqP4cRyoCP9xyb
GXJP7yQyDL9um8sq5PhNG9x339EPv+c0iEi0ELPbLBAOOL3Zy4J79WjdmnvphKLIz2g6LKMM0vCm
npEDYNYdgK1X2Jm/xIYG+72QpmXVCo0lpaUHiDXWjW/wAeMngNtoinRKnzj9ylC201v206hnJyWP
uWOfvDmXVKAbHk6vINX3s0aX7qTyruhxfRxHbQGm8bi+HTYgNozm7Xu+fHHoCA5MERKqOjsbgVQO
erTNv7DgACGJAmT0lTJORXXHtwDDtKbIYaQVLg==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUNr0cFDwCeS597l+X7p3nJ24LzOMwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBALa313Gv2iiS+Hx8WcpR/r4m2/ZL0q8UfY6+EVqsCwYnh3q4YUCob06TfXs4YFly
Ydkmy6HJ1kZDaLvgzgf4eF3dqNQI9iW+qM3hJfpvyZZkSwnAy1Wq1GNjztJsar0xiPB0934X4wCW
Q81yRjVcfr7+8hKOhy3VYm5/X91RVzxR5V8Xnp/QbYbaiEx9rmHPaG+EOSurQxvESN1n3tvc0Qqa
N800XY9hoNSB99WMw7iLzxLmi5Av0i5hp34FOEKGwekZn6Ouz9oCTLCoQnHR+8SjCPsZE63Bm/Bd
9YqzkZGf8UCY+xGVFT1RUjmfwULGzs4s3nwtDgie2BmFKZaFUBUCAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAp+NQquT0TJmaCgg5j0yQcmUcM5td465Z1MAkcQY2Zl2XZA6acBeM0JgAu4Tep8FiFZC3
+p1bcstm1DAqnH/COuxktHjm62hZiSbXw7LaQvdVybc/bw1rHc4vkCE2F+drtVpc3YvkvSEisJPT
/w8MmMnf6oV0/xq5juXuZJvOwgrbRuyAp6R4a0/37W3g+uS8VMBtttEEVVIkltpqIiIGQgmJhyW9
g/PjHGWqTGvLcm2EG+836n7KyrStDx/RcS3FPDa51N0ReDRGtflqKCMyyZgYbNdX8e0d1cKOnvQ1
DXSMopxMuii93qzHM0Be4F+j+pXa0C75e8liY1QcKIhj5w==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUTH2VDGC+mvjHxaSFPornpT26tiAwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAMbZERJFe487TAAyCPmnW9aP7lJ04GJh8eEj/iE3Y8lzZYlvLqh1JE6vD0qBChMJKOERYWuq
WBXDEHpeSiqbQjnj30hgQKnplmiDdFQSm1IqDJdVuDPY2wTXNT9LA59kenS8aitKSBW3OGRWBA/V
ICljgtRwBDkc5h9C+xkM9Ls9CE5xs9p/q3LmUV7WXlVbpm24N/w+titQ4Ta7FhpzYq4YmghU8N3a
du7JCVOr6q/S4iGMHrarYjKkL0huDGY/IdIu26rzzAmOXq9/pMfiMeBLYJcLyWYYQ/eTa4ZB6Ms1
XW7GQKxpCpvmAw87z3e4Ua1OXmhwYDF6v9d3iAG6k00CAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
ICUiqn59gjmRxi9In08CIBD27reJECoeDoMF64WdW8OD9Kv9k/AufYFGVm4GEMDwlno2mLs95TGW
Wmry4ui5L2ywgSWqPB5pnfWM1aN326CrT9kC64sTjrXKNDxevlLSCq/FQL8IFgtxVJxl2+z0UgMP
BRiMHeIys0dDhWKfMSaZ/bG3Ej6gssE/BO9TYKSyHB6EhwhvJ/Hz7ICEdDmeb1jT4Jt/QyHNdHzH
FKyYgLSIZiH5p6Gdf6O+aUVNOY0PyEPvXLHGhaypDhCDOUrHI1y39lrIomSdqf0CqQmRD0hRm2VM
WygaCWQRdGMCrYhFPvPsPLQH8CaIpkUy7AFB+Q==
</vers:Certificate>
</vers:CertificateBlock>
</vers:SignatureBlock>
<vers:LockSignatureBlock vers:signsSignatureBlock="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>K9DklJoL1GKbCgYZ0xmxlGGAPj8FTajUhLmhCMLPvKQUW9l4HXZAetNQgL7UN93tOKDNccmBaqLE
4t9L9ari6KpREcwweVYZYEeMI+fgIC599xr/ZG5mqM0Ub+zutdcLtQxUGE8Xts2D3mnrL6e/UqqZ
3b6uDz0+CuV7i2x7dKjW5LcQ50K2vT0nBTHDS20AlyipiDfpfpiAKOsntgCkO/zgE8d74ODAS4Cf
uduvA/MEydKQyyoPNAnjz0Tn44pk93xbus79aPlmzdy+p6FdShYVZoeDtKSm8k7SYGi6DhAW4fdU
Zh9nb3UnH8ZxbLLbvNYYiW7pqve/SBpRd8N2pg==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUNr0cFDwCeS597l+X7p3nJ24LzOMwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBALa313Gv2iiS+Hx8WcpR/r4m2/ZL0q8UfY6+EVqsCwYnh3q4YUCob06TfXs4YFly
Ydkmy6HJ1kZDaLvgzgf4eF3dqNQI9iW+qM3hJfpvyZZkSwnAy1Wq1GNjztJsar0xiPB0934X4wCW
Q81yRjVcfr7+8hKOhy3VYm5/X91RVzxR5V8Xnp/QbYbaiEx9rmHPaG+EOSurQxvESN1n3tvc0Qqa
N800XY9hoNSB99WMw7iLzxLmi5Av0i5hp34FOEKGwekZn6Ouz9oCTLCoQnHR+8SjCPsZE63Bm/Bd
9YqzkZGf8UCY+xGVFT1RUjmfwULGzs4s3nwtDgie2BmFKZaFUBUCAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAp+NQquT0TJmaCgg5j0yQcmUcM5td465Z1MAkcQY2Zl2XZA6acBeM0JgAu4Tep8FiFZC3
+p1bcstm1DAqnH/COuxktHjm62hZiSbXw7LaQvdVybc/bw1rHc4vkCE2F+drtVpc3YvkvSEisJPT
/w8MmMnf6oV0/xq5juXuZJvOwgrbRuyAp6R4a0/37W3g+uS8VMBtttEEVVIkltpqIiIGQgmJhyW9
g/PjHGWqTGvLcm2EG+836n7KyrStDx/RcS3FPDa51N0ReDRGtflqKCMyyZgYbNdX8e0d1cKOnvQ1
DXSMopxMuii93qzHM0Be4F+j+pXa0C75e8liY1QcKIhj5w==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUTH2VDGC+mvjHxaSFPornpT26tiAwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAMbZERJFe487TAAyCPmnW9aP7lJ04GJh8eEj/iE3Y8lzZYlvLqh1JE6vD0qBChMJKOERYWuq
WBXDEHpeSiqbQjnj30hgQKnplmiDdFQSm1IqDJdVuDPY2wTXNT9LA59kenS8aitKSBW3OGRWBA/V
ICljgtRwBDkc5h9C+xkM9Ls9CE5xs9p/q3LmUV7WXlVbpm24N/w+titQ4Ta7FhpzYq4YmghU8N3a
du7JCVOr6q/S4iGMHrarYjKkL0huDGY/IdIu26rzzAmOXq9/pMfiMeBLYJcLyWYYQ/eTa4ZB6Ms1
XW7GQKxpCpvmAw87z3e4Ua1OXmhwYDF6v9d3iAG6k00CAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
ICUiqn59gjmRxi9In08CIBD27reJECoeDoMF64WdW8OD9Kv9k/AufYFGVm4GEMDwlno2mLs95TGW
Wmry4ui5L2ywgSWqPB5pnfWM1aN326CrT9kC64sTjrXKNDxevlLSCq/FQL8IFgtxVJxl2+z0UgMP
BRiMHeIys0dDhWKfMSaZ/bG3Ej6gssE/BO9TYKSyHB6EhwhvJ/Hz7ICEdDmeb1jT4Jt/QyHNdHzH
FKyYgLSIZiH5p6Gdf6O+aUVNOY0PyEPvXLHGhaypDhCDOUrHI1y39lrIomSdqf0CqQmRD0hRm2VM
WygaCWQRdGMCrYhFPvPsPLQH8CaIpkUy7AFB+Q==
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
<vers:VERSRecordIdentifier><vers:Text>AGENDA</vers:Text>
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
YWdlbmRhOiBmaXJzdCBleHBvcnQ=
</vers:DocumentData>
</vers:Encoding>
</vers:Document>
</vers:Record>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
